#include "engine/solution/result.hpp"

#include <algorithm>

namespace spinfinity {

// Format 1 has one finite domain, of one space coordinate at most.
int format_of(const Solution& solution) {
  const auto is_new = [&](const Coordinate& coordinate) {
    return coordinate.role == Role::space &&
           (coordinate.index > first_space_axis || coordinate.has_infinite_end(solution.graph));
  };
  const auto has_domains = [](const Part& part) { return part.shown().domains() > 1; };
  return std::any_of(solution.coordinates.begin(), solution.coordinates.end(), is_new) ||
                 std::any_of(solution.parts.begin(), solution.parts.end(), has_domains)
             ? 2
             : 1;
}

}  // namespace spinfinity
