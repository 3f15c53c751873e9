#include "engine/solution/field_values.hpp"

#include "foundation/expression/calculus.hpp"

namespace spinfinity {

template <class Real>
FieldValues<Real>::FieldValues(Graph& graph, const Solution& solution, const Part& part,
                               PartGeometry& geometry, const Points<Real>& points)
    : graph_(graph), part_(part), geometry_(geometry), count_(points[0].size()) {
  const std::vector<std::size_t> cells = geometry.cells_at(points);
  for (std::size_t p = 0; p < count_; ++p) groups_[cells[p]].members.push_back(p);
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
Array<Real> FieldValues<Real>::operator()(const Symbol& symbol) {
  std::vector<Real> values(count_);
  std::vector<Real> store;
  for (auto& entry : groups_) {
    Group& group = entry.second;
    PerAxis<Expr> places = on_every_axis(zero);
    Expr speed = one;
    for (const AxisGeometry& side : geometry_.cell(entry.first)) {
      places[side.axis] = side.place;
      if (side.axis == time_axis) speed = side.slope;
    }
    const Real* coefficients = read_numbers(
        part_.cells[entry.first].coefficients,
        group.layout.offset(part_.block_of(symbol), symbol.index), group.layout.points(), store);
    const Expr expr = chain_rule(graph_, symbol, places, speed);
    Evaluation<Real> evaluation(graph_, [&](const Symbol& leaf, Evaluation<Real>& /*unused*/) {
      if (leaf.kind == Symbol::grid_field)
        return Array<Real>::list((*group.series)(coefficients, leaf.orders));
      return Array<Real>::list(leaf.kind == Symbol::unit ? group.series->units()[leaf.index]
                                                         : group.times);
    });
    const Array<Real>& found = evaluation(expr);
    for (std::size_t k = 0; k < group.members.size(); ++k) values[group.members[k]] = found.at(k);
  }
  return Array<Real>::list(std::move(values));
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
