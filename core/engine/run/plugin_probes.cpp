#include "engine/run/plugin_probes.hpp"

#include "engine/discrete/collocation.hpp"
#include "engine/solution/geometry.hpp"
#include "foundation/expression/calculus.hpp"
#include "input/model/axis_settings.hpp"

namespace spinfinity {
namespace {

constexpr int usual_digits = 12;

}  // namespace

BasisProbe probe_basis(const Plugin& plugin, const Value& choice, int n) {
  Graph graph;
  Choice basis = choose(plugin, as_plugin_table(choice, plugin.name));
  const std::vector<double> nodes = basis_nodes<double>(
      graph, plugin, basis_formulas(basis, graph, graph.rational(usual_digits)), n);
  return {nodes, Interpolation<double>(nodes).derivative(1).values};
}

MapProbe probe_map(const Plugin& plugin, const Value& choice, Role role,
                   const std::vector<double>& units, double time) {
  Graph graph;
  Choice map = choose(plugin, as_plugin_table(choice, plugin.name));
  const Axis unit_interval{{"time"}};
  const std::size_t axis = role == Role::time ? time_axis : first_space_axis;
  MapFormulas formulas =
      map_formulas(map, graph, graph.rational(usual_digits), axis, &unit_interval);
  if (formulas.distance != no_expr) {
    const Expr distance =
        substitute(graph, formulas.distance, graph.symbol({Symbol::finite_end}), zero);
    formulas.position = graph.subtract(one, graph.divide(one, graph.add(one, distance)));
  }
  const auto sample = [&](Expr expr) {
    if (expr == no_expr) return std::vector<double>{};
    std::vector<double> values =
        evaluate_at(graph, expr, units, std::vector<double>(units.size(), time));
    for (std::size_t k = 0; k < units.size(); ++k) {
      if (!std::isnan(values[k])) continue;
      values[k] =
          static_cast<double>(one_sided_limit(precision_bits<double>(), [&](const Big& step) {
            return evaluate_at<Big>(
                graph, expr, {units[k] < 0.5 ? units[k] + step : units[k] - step}, {Big(time)})[0];
          }));
    }
    return values;
  };
  const Expr unit = graph.unit(axis);
  return {sample(formulas.position), sample(partial(graph, formulas.position, unit)),
          sample(formulas.gap), sample(formulas.log_gap)};
}

}  // namespace spinfinity
