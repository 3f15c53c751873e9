#include "engine/lowering/coefficients.hpp"

#include <algorithm>

#include "engine/mesh/roots.hpp"
#include "foundation/expression/linear_form.hpp"
#include "foundation/expression/sharp_spots.hpp"
#include "input/model/axis_settings.hpp"

namespace spinfinity {
namespace {

// In hundredths of an axis.
constexpr std::array sample_places{8, 29, 47, 71, 93};
// Rounding turns an infinite rate into one of more than this, over the length of its axis.
constexpr long double fastest_rate = 1e17L, fastest_rate_of_a_system = 1e9L;

std::vector<long double> samples_along(Graph& graph, const Axis& axis) {
  const auto start = constant_value<long double>(graph, axis.start);
  const auto end = constant_value<long double>(graph, axis.end);
  std::vector<long double> samples;
  samples.reserve(sample_places.size());
  for (const int place : sample_places) {
    if (std::isfinite(end - start)) {
      samples.push_back(std::lerp(start, end, place / 100.0L));
    } else if (axis.map.distance == no_expr) {
      samples.push_back(inside(graph, axis, place / 100.0));
    } else {
      samples.push_back(constant_value<long double>(
          graph, compactified(graph, axis, axis.start, axis.end, graph.rational(place, 100))));
    }
  }
  return samples;
}

Expr at_its_place(Graph& graph, const Model& model, const Place& place, Expr expr) {
  if (place.kind != Place::start && place.kind != Place::end && place.kind != Place::point)
    return expr;
  const Axis& axis = *model.axis(place.axis);
  const Expr position = place.kind == Place::start ? axis.start
                        : place.kind == Place::end ? axis.end
                                                   : place.position;
  return graph.is_infinite(position)
             ? expr
             : substitute(graph, expr, graph.coordinate(axis.index), position);
}

Expr as_solved(Graph& graph, const Model& model, Expr expr) {
  return Rewriter(graph, trait::unknown, [&](Symbol symbol) {
    if (std::exchange(symbol.kind, Symbol::solved_field) != Symbol::field) return no_expr;
    symbol.component = model.complex ? Symbol::whole : Symbol::real;
    return graph.symbol(symbol);
  })(expr);
}

dense::Complex value_of(Evaluation<long double>& at, const Parts& parts) {
  return {at(parts.real).values[0], at(parts.imaginary).values[0]};
}

std::vector<long double> magnitudes(std::vector<long double> values) {
  for (long double& value : values) value = std::isfinite(value) ? std::abs(value) : 0;
  return values;
}

long double peak_of(const Graph& graph, Expr expr, const Box& spans) {
  const auto meaning = [](const Symbol& symbol) {
    return symbol.kind == Symbol::coordinate ? no_expr : zero;
  };
  SpotSearch search{graph, meaning, spans, {}};
  for (std::size_t axis = 0; axis < max_axes; ++axis) search.gaps[axis] = spans[axis].width();
  Units<long double> points;
  for (const Spot& spot : search(expr)) {
    // A formula may be as large as one likes beside a pole, and be rounding noise there.
    if (spot.near_a_pole && !graph.has(expr, trait::piecewise)) continue;
    for (std::size_t axis = 0; axis < max_axes; ++axis)
      points[axis].push_back(spot.inside(axis, points[axis].size()));
  }
  if (points[0].empty()) return 0;
  Evaluation<long double> at(graph, [&](const Symbol& symbol, Evaluation<long double>&) {
    return symbol.kind == Symbol::coordinate ? Array<long double>::list(points[symbol.index])
                                             : Array<long double>::single(0);
  });
  return std::ranges::max(magnitudes(at(expr).values));
}

}  // namespace

Evaluation<long double> on_coordinates(const Graph& graph, Units<long double> coordinates,
                                       const Coefficients::Fields& fields) {
  return Evaluation<long double>(graph, [coordinates = std::move(coordinates), fields](
                                            const Symbol& symbol, Evaluation<long double>&) {
    if (fields && symbol.kind == Symbol::solved_field) return fields(symbol, coordinates);
    return symbol.kind == Symbol::coordinate
               ? Array<long double>::along(symbol.index, coordinates[symbol.index])
               : Array<long double>::single(0);
  });
}

Coefficients::Coefficients(Graph& graph, const Model& model, const State& state)
    : fields(model.fields.size()) {
  for (const Axis& axis : model.axes) {
    const std::vector<long double>& along = samples[axis.index] = samples_along(graph, axis);
    lengths[axis.index] = std::abs(along[3] - along[1]) / 0.42L;
    const auto distant = static_cast<double>(std::abs(along[2]) + 1e6L * lengths[axis.index]);
    const auto at = [&](Expr end) {
      return std::clamp(constant_value<double>(graph, end), -distant, distant);
    };
    spans[axis.index] = {std::min(at(axis.start), at(axis.end)),
                         std::max(at(axis.start), at(axis.end))};
  }
  ComplexSplitter split(graph);
  const auto add = [&](const Row& row) {
    const Expr local = replace_operators(
        graph, expand_derivatives(graph, row.residual), trait::non_local,
        [&](const Node& node, Expr of) {
          long double volume = 1;
          for (const Axis& axis : model.space()) volume *= lengths[axis.index];
          return node.op == Op::jump
                     ? of
                     : graph.multiply(graph.number(static_cast<double>(volume)), of);
        });
    const auto placed = [&](Expr expr) {
      return split(at_its_place(graph, model, row.place, expr));
    };
    const LinearForm form = linear_form(graph, local);
    for (const auto& [unknown, coefficient] : form.entries) {
      const Symbol symbol = graph.symbol_of(unknown);
      if (symbol.kind == Symbol::field)
        entries.push_back({sources.size(), symbol.index, symbol.orders, placed(coefficient)});
    }
    for (const auto& [unknown, slope] : slopes_of(graph, form.nonlinear)) {
      const Symbol symbol = graph.symbol_of(unknown);
      if (symbol.kind == Symbol::field)
        entries.push_back({sources.size(), symbol.index, symbol.orders, placed(state(graph, slope)),
                           placed(state(graph, as_solved(graph, model, slope)))});
    }
    const Expr source = graph.add(form.constant, state(graph, form.nonlinear));
    sources.push_back(placed(model.sets == 1 ? source : zero));
  };
  for (const int kind : {SPF_ROW_EQUATION, SPF_ROW_BOUNDARY}) {
    for (const Row& row : model.rows) {
      try {
        if (row.kind == kind) add(row);
      } catch (const ExpressionError& error) {
        refuse(row.origin, error.what());
      }
    }
  }
  for (std::size_t f = 0; f < fields; ++f) {
    const std::vector<Expr>& initial = model.fields[f].initial;
    Expr value = model.sets > 1 || initial.empty() ? zero : initial[0];
    if (initial.empty()) value = state(graph, graph.symbol({Symbol::field, f}));
    data.push_back(split(at_start_of(graph, model.time(), expand_derivatives(graph, value))));
  }
}

Coefficients Coefficients::about(Fields fields_found) const {
  Coefficients found = *this;
  found.solution = std::move(fields_found);
  for (Entry& entry : found.entries) entry.value = entry.about_a_solution.value_or(entry.value);
  return found;
}

Evaluation<long double> Coefficients::on(const Graph& graph, Units<long double> coordinates) const {
  return on_coordinates(graph, std::move(coordinates), solution);
}

int Coefficients::order(std::size_t axis) const {
  int highest = 0;
  for (const Entry& entry : entries)
    highest = std::max(highest, entry.row < fields ? entry.orders[axis] : 0);
  return highest;
}

PerAxis<long double> Coefficients::centre() const {
  PerAxis<long double> point{};
  for (std::size_t axis = 0; axis < max_axes; ++axis)
    point[axis] = samples[axis].empty() ? 0 : samples[axis][samples[axis].size() / 2];
  return point;
}

long double Coefficients::size_of(const Graph& graph, const Parts& parts,
                                  Evaluation<long double>& at) const {
  long double size = 0;
  for (const Expr expr : {parts.real, parts.imaginary}) {
    if (expr == zero) continue;
    const auto [least, most] = std::ranges::minmax(magnitudes(at(expr).values));
    // The samples may all lie in the tails of a pulse.
    const bool is_peaked = !solution && graph.has(expr, trait::position) && least <= 1e-9L * most;
    size = std::max({size, most, is_peaked ? peak_of(graph, expr, spans) : 0});
  }
  return size;
}

dense::Vector Coefficients::rates(const Graph& graph, const PerAxis<long double>& point,
                                  std::size_t axis, const PerAxis<dense::Complex>& others) const {
  Units<long double> coordinates;
  for (std::size_t k = 0; k < max_axes; ++k) coordinates[k] = {point[k]};
  Evaluation<long double> at = on(graph, std::move(coordinates));
  std::vector<dense::Rows> powers(order(axis) + 1, dense::Rows(fields, fields));
  for (const Entry& entry : entries) {
    if (entry.row >= fields) continue;
    dense::Complex value = value_of(at, entry.value);
    for (std::size_t k = 0; k < max_axes; ++k) {
      for (int j = 0; j < entry.orders[k]; ++j) value *= k == axis ? 1 / lengths[k] : others[k];
    }
    if (!std::isfinite(std::abs(value))) return {};
    powers[entry.orders[axis]](entry.row, entry.field) += value;
  }
  constexpr dense::Complex shift{0.618L, 0.271L};
  dense::Vector found;
  for (const dense::Root& root :
       dense::polynomial_roots(powers, shift).value_or(std::vector<dense::Root>())) {
    if (std::abs(root.reciprocal) * (fields > 1 ? fastest_rate_of_a_system : fastest_rate) > 1)
      found.push_back((shift + 1.0L / root.reciprocal) / lengths[axis]);
  }
  return found;
}

bool Coefficients::diffuses(const Graph& graph) const {
  const auto damping = [&](long double waves) {
    PerAxis<dense::Complex> along{};
    for (std::size_t axis = first_space_axis; axis < max_axes; ++axis)
      along[axis] = {0, samples[axis].empty() ? 0 : waves / lengths[axis]};
    long double least = HUGE_VALL;
    for (const dense::Complex& rate : rates(graph, centre(), time_axis, along))
      least = std::min(least,
                       std::abs(rate.real()) > 1e-9L * std::abs(rate) ? std::abs(rate.real()) : 0);
    return least;
  };
  return damping(300) > 10 * damping(30) || (damping(3000) > 10 * damping(300));
}

bool Coefficients::degenerates_at(const Graph& graph, long double time) const {
  Units<long double> coordinates = samples;
  coordinates[time_axis] = {time, samples[time_axis].back()};
  Evaluation<long double> at = on_coordinates(graph, std::move(coordinates));
  const auto degenerates = [&](const Parts& parts, bool is_rate) {
    std::array<long double, 2> sizes{};
    for (const Expr part : {parts.real, parts.imaginary}) {
      const Array<long double>& array = at(part);
      if (array.extents[time_axis] == 1) continue;
      for (std::size_t k = 0; k < array.values.size(); ++k)
        sizes[2 * k / array.values.size()] += std::abs(array.values[k]);
    }
    return !(sizes[0] <= 1e12L * sizes[1] || sizes[1] == 0) ||
           (is_rate && sizes[0] < 1e-12L * sizes[1]);
  };
  return std::ranges::any_of(entries,
                             [&](const Entry& entry) {
                               return entry.row < fields &&
                                      degenerates(entry.value, entry.orders[time_axis] > 0);
                             }) ||
         std::ranges::any_of(sources,
                             [&](const Parts& parts) { return degenerates(parts, false); });
}

}  // namespace spinfinity
