#include "engine/lowering/open_ends.hpp"

namespace spinfinity {
namespace {

// From about this power of the distance on, the integral diverges.
constexpr double strongest = 0.9995;

// The power p, if the source goes as distance^-p toward the end; 0 for a logarithm.
std::optional<double> power_at(const System& system, Expr source, const Axis& axis, Side side) {
  constexpr long double step = 1e3;
  const Coefficients& coefficients = system.coefficients;
  const auto end =
      constant_value<long double>(system.graph, side == at_end ? axis.end : axis.start);
  if (!system.graph.has(source, trait::along(axis.index)) || !std::isfinite(end))
    return std::nullopt;
  Units<long double> points;
  for (const Axis& other : system.model->axes)
    points[other.index] = {coefficients.centre()[other.index]};
  points[axis.index] = {end};
  if (std::isfinite(on_coordinates(system.graph, points)(source).values[0])) return std::nullopt;
  const long double least =
      1e-15L * (side == at_end ? -axis.sign : axis.sign) * coefficients.lengths[axis.index];
  points[axis.index] = {end + least, end + step * least, end + step * step * least};
  const std::vector<long double> near = on_coordinates(system.graph, points)(source).values;
  const auto power =
      static_cast<double>(std::log((near[0] - near[1]) / (near[1] - near[2])) / std::log(step));
  return power > -0.02 && power < strongest ? std::optional(power) : std::nullopt;
}

}  // namespace

void open_ends_of_infinite_sources(System& system) {
  for (const Axis& axis : system.model->axes) {
    if (system.coefficients.order(axis.index) != 1) continue;
    for (std::size_t k = 0; k < 2 * system.coefficients.fields; ++k) {
      for (const Side side : both_sides) {
        const std::optional<double> power =
            power_at(system, system.coefficients.sources[k / 2][k % 2], axis, side);
        if (!power) continue;
        system.singular_ends[axis.index][side] |= axis.role == Role::space || side == at_end;
        // Nodes come within 1/n^2 of an end.
        system.slowest_orders[axis.index] =
            std::min(system.slowest_orders[axis.index], 2 * (1 - *power));
      }
    }
  }
}

}  // namespace spinfinity
