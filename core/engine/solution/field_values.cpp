#include "engine/solution/field_values.hpp"

#include <algorithm>

#include "engine/solution/regularity.hpp"
#include "foundation/expression/calculus.hpp"

namespace spinfinity {

double last_coefficients(const Layout& layout, const std::vector<double>& coefficients) {
  double most = epsilon<double>() * largest(coefficients);
  for_each_index(layout.extents, [&](const Index& index, std::size_t offset) {
    bool is_last = false;
    for (std::size_t axis = 0; axis < max_axes; ++axis)
      is_last |= layout.extents[axis] > 2 && index[axis] + 2 >= layout.extents[axis];
    for (std::size_t k = offset; is_last && k < coefficients.size(); k += layout.points())
      most = std::max(most, std::abs(coefficients[k]));
  });
  return most;
}

template <class Real>
FieldValues<Real>::FieldValues(Graph& graph, const Solution& solution, const Part& part,
                               PartGeometry& geometry, const Points<Real>& points)
    : graph_(graph), part_(part), geometry_(geometry), count_(points[0].size()), distinct_(1) {
  for (const AxisGeometry& side : geometry.cell(0))
    distinct_ = is_constant(points[side.coordinate]) ? distinct_ : count_;
  const std::vector<std::size_t> cells = geometry.cells_at(points);
  Group* latest = nullptr;
  for (std::size_t p = 0; p < distinct_; ++p) {
    if (p == 0 || cells[p] != cells[p - 1]) latest = &groups_[cells[p]];
    latest->members.push_back(p);
  }
  for (auto& [cell, group] : groups_) {
    Units<Real> units;
    for (const AxisGeometry& side : geometry.cell(cell)) {
      std::vector<Real> places;
      places.reserve(group.members.size());
      for (const std::size_t p : group.members) places.push_back(points[side.coordinate][p]);
      units[side.axis] = units_of(graph, side, places, group.times);
      if (side.axis == time_axis) group.times = std::move(places);
    }
    group.layout = solution.layout_of(part, part.cells[cell]);
    group.series.emplace(group.layout.extents, std::move(units));
  }
}

template <class Real>
Expr FieldValues<Real>::on_the_grid(const Symbol& symbol, std::size_t cell) {
  PerAxis<Expr> places = on_every_axis(zero);
  Expr speed = one;
  for (const AxisGeometry& side : geometry_.cell(cell)) {
    places[side.axis] = side.place;
    if (side.axis == time_axis) speed = side.slope;
  }
  return chain_rule(graph_, symbol, places, speed);
}

template <class Real>
const Real* FieldValues<Real>::coefficients_of(std::size_t cell, const Group& group,
                                               const Symbol& symbol,
                                               std::vector<Real>& store) const {
  return read_numbers(part_.cells[cell].coefficients,
                      group.layout.offset(part_.block_of(symbol), symbol.index),
                      group.layout.points(), store);
}

template <class Real>
Evaluation<Real> FieldValues<Real>::evaluation_in(std::size_t cell, Group& group,
                                                  const Symbol& symbol, std::vector<Real>& store) {
  // A map may have a kink in time where slabs meet, and this cell has one side of it.
  if (!group.beside) {
    group.beside.emplace(graph_, [this, cell](const Symbol& leaf, Evaluation<Real>& self) {
      return leaf.kind == Symbol::unit ? Array<Real>::single(0.5)
                                       : self(geometry_.cell(cell)[0].place);
    });
  }
  return Evaluation<Real>(
      graph_,
      [this, cell, &group, symbol, &store](const Symbol& leaf, Evaluation<Real>& /*unused*/) {
        if (leaf.kind == Symbol::grid_field)
          return Array<Real>::list(
              (*group.series)(coefficients_of(cell, group, symbol, store), leaf.orders));
        return Array<Real>::list(leaf.kind == Symbol::unit ? group.series->units()[leaf.index]
                                                           : group.times);
      },
      &*group.beside);
}

template <class Real>
Array<Real> FieldValues<Real>::operator()(const Symbol& symbol) {
  std::vector<Real> values(distinct_);
  std::vector<Real> store;
  for (auto& [cell, group] : groups_) {
    const Array<Real> found =
        symbol.orders == Orders{}
            ? Array<Real>::list((*group.series)(coefficients_of(cell, group, symbol, store), {}))
            : evaluation_in(cell, group, symbol, store)(on_the_grid(symbol, cell));
    const bool ends_unbounded = cell + part_.domains() >= part_.cells.size() &&
                                !group.times.empty() &&
                                std::ranges::count(part_.unbounded, symbol.index) > 0;
    for (std::size_t k = 0; k < group.members.size(); ++k) {
      const bool is_lost = ends_unbounded && group.series->units()[time_axis][k] == 1;
      values[group.members[k]] = is_lost ? not_a_number<Real>() : found.at(k);
    }
  }
  return Array<Real>::list(std::move(values));
}

template <class Real>
long double FieldValues<Real>::error_in(std::size_t cell, const Symbol& symbol) {
  const Cell& own = part_.cells[cell];
  if (!own.field_errors.empty())
    return own.field_errors[symbol.set * part_.fields.size() + symbol.index];
  if (std::isnan(own.error_estimate))
    return guess_from_tails * last_coefficients(groups_.at(cell).layout, own.coefficients.rounded);
  if (!largest_coefficient_) {
    largest_coefficient_ = 0;
    for (const Cell& each : part_.cells)
      largest_coefficient_ = std::max(*largest_coefficient_, largest(each.coefficients.rounded));
  }
  return 2 * own.error_estimate * *largest_coefficient_;
}

// The error is a polynomial of about the cell's degree, so the inequalities of Bernstein and Markov
// bound its derivatives.
template <class Real>
Errors FieldValues<Real>::errors(const Symbol& symbol) {
  Errors errors(distinct_);
  std::vector<Real> store;
  for (auto& entry : groups_) {
    Group& group = entry.second;
    const long double error = error_in(entry.first, symbol);
    const auto of_derivative = [&](const Symbol& leaf) {
      Errors own(group.members.size(), error);
      for (std::size_t axis = 0; axis < max_axes; ++axis) {
        const auto degree = static_cast<double>(group.layout.extents[axis]);
        for (std::size_t k = 0; leaf.orders[axis] > 0 && k < own.size(); ++k) {
          const auto unit = static_cast<double>(group.series->units()[axis][k]);
          for (int order = 0; order < leaf.orders[axis]; ++order)
            own[k] *=
                degree * std::min(2 * degree / (2 * order + 1), 1 / std::sqrt(unit * (1 - unit)));
        }
      }
      return own;
    };
    Evaluation<Real> evaluation = evaluation_in(entry.first, group, symbol, store);
    ErrorBounds<Real> bounds(graph_, evaluation, group.members.size(), of_derivative);
    const Errors& found = bounds(on_the_grid(symbol, entry.first));
    for (std::size_t k = 0; k < found.size(); ++k) errors[group.members[k]] = found[k];
  }
  errors.resize(count_, errors[0]);
  return errors;
}

NodalValues nodal_values(const Solution& solution, const Part& part, const Cell& cell) {
  Graph graph;
  Rewriter import(solution.graph, graph);
  const Layout layout = solution.layout_of(part, cell);
  Units<double> units;
  PerAxis<Expr> places{};
  for (const CellAxis& side : cell.axes) {
    const AxisGeometry geometry(graph, import, solution, side);
    units[geometry.axis] = side.nodes;
    places[geometry.axis] = geometry.place;
  }
  Evaluation<double> evaluation(graph, [&](const Symbol& symbol, Evaluation<double>& self) {
    if (symbol.kind == Symbol::unit) return Array<double>::along(symbol.index, units[symbol.index]);
    if (places[time_axis] == no_expr) throw ExpressionError("a map uses a time that is not there");
    return self(places[time_axis]);
  });
  NodalValues nodal;
  for (const Expr place : places) {
    if (place != no_expr) nodal.coordinates.push_back(evaluation(place).spread(layout.extents));
  }
  SeriesOnGrid<double> series(layout.extents, units);
  nodal.values.reserve(layout.size());
  for (std::size_t first = 0; first < layout.size(); first += layout.points()) {
    const std::span<const double> values = series(&cell.coefficients.rounded[first]);
    nodal.values.insert(nodal.values.end(), values.begin(), values.end());
  }
  return nodal;
}

template class FieldValues<double>;
template class FieldValues<Big>;

}  // namespace spinfinity
