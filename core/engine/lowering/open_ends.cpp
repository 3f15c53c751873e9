#include "engine/lowering/open_ends.hpp"

namespace spinfinity {

void open_ends_of_infinite_sources(System& system) {
  constexpr long double near = 1e-6L, nearer = 1e-12L;
  const Coefficients& coefficients = system.coefficients;
  for (const Axis& axis : system.model->axes) {
    if (!axis.may_split || coefficients.order(axis.index) != 1) continue;
    for (const Side side : both_sides) {
      const auto end =
          constant_value<long double>(system.graph, side == at_end ? axis.end : axis.start);
      if (!std::isfinite(end) || (axis.role == Role::time && side == at_start)) continue;
      const long double inward =
          (side == at_end ? -axis.sign : axis.sign) * coefficients.lengths[axis.index];
      Units<long double> points;
      for (const Axis& other : system.model->axes)
        points[other.index] = {coefficients.centre()[other.index]};
      points[axis.index] = {end, end + nearer * inward, end + near * inward};
      Evaluation<long double> at = on_coordinates(system.graph, std::move(points));
      for (std::size_t row = 0; row < coefficients.fields; ++row) {
        const Parts& source = coefficients.sources[row];
        if (!system.graph.has(source.real, trait::along(axis.index)) &&
            !system.graph.has(source.imaginary, trait::along(axis.index))) {
          continue;
        }
        const auto size = [&](std::size_t k) {
          return std::abs(at(source.real).at(k)) + std::abs(at(source.imaginary).at(k));
        };
        system.singular_ends[axis.index][side] |= !std::isfinite(size(0)) &&
                                                  size(1) > 1.5L * size(2) &&
                                                  size(1) * nearer < size(2) * near / 2;
      }
    }
  }
}

}  // namespace spinfinity
