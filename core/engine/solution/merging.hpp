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

/// Expands `part` on the cells of `merged`, which has one domain and no coefficients yet.
/// `must_converge` has an entry for each field. Nothing, if one of those does not within the
/// limits.
std::optional<Part> merge(const Solution& solution, const Part& part, Part merged,
                          const std::vector<bool>& must_converge, const MergeLimits& limits);

}  // namespace spinfinity
