// The engine may cut a problem into many cells, where its user thinks of one polynomial. This finds
// that polynomial, if there is one of a modest degree.
#pragma once

#include "engine/solution/solution.hpp"

namespace spinfinity {

struct MergeLimits {
  /// Relative to the largest value. The part's own error leaves noise in the coefficients.
  double error, own_error;
  /// Along one axis, and in a cell.
  std::size_t degree;
  double points;
};

/// Expands `part` on the cells of `outline`, which has one domain and no numbers. Only the fields
/// that `count` need converge.
std::optional<Part> merge(const Solution& solution, const Part& part, Part outline,
                          const std::vector<bool>& count, const MergeLimits& limits);

}  // namespace spinfinity
