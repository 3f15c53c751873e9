#include "engine/lowering/row_scaling.hpp"

#include <algorithm>

namespace spinfinity {

Monomial row_scale(Graph& graph, std::span<const Monomial> coefficients) {
  const Expr gap = graph.symbol({Symbol::gap});
  const Expr speed = graph.symbol({Symbol::speed});
  Monomial scale;
  const auto take_out = [&](Expr base) {
    int least = coefficients.front().power_of(base);
    for (const Monomial& each : coefficients) least = std::min(least, each.power_of(base));
    scale.multiply(base, -least - scale.power_of(base));
  };
  if (coefficients.empty()) return scale;
  take_out(gap);
  for (const Monomial& each : coefficients) {
    for (const auto& [base, power] : each.factors) {
      const bool in_time = (graph[base].traits & (trait::position | trait::unknown)) == trait::time;
      if (power < 0 && in_time && base != speed) take_out(base);
    }
  }
  // A factor of gap keeps 1/speed finite.
  const bool finite = std::all_of(coefficients.begin(), coefficients.end(), [&](const auto& each) {
    return each.power_of(speed) >= 0 || each.power_of(gap) + scale.power_of(gap) > 0;
  });
  if (!finite) take_out(speed);
  return scale;
}

Monomial scaled(Graph& graph, Monomial coefficient, const Monomial& scale) {
  for (const auto& [base, power] : scale.factors) coefficient.multiply(base, power);
  const Expr speed = graph.symbol({Symbol::speed});
  if (coefficient.power_of(speed) < 0) {
    coefficient.multiply(speed, 1);
    coefficient.multiply(graph.symbol({Symbol::gap}), -1);
    coefficient.multiply(graph.symbol({Symbol::ratio}), 1);
  }
  return coefficient;
}

}  // namespace spinfinity
