// A solve of the same problem that is more accurate than any of its variants.
#pragma once

#include "commands/study/accuracy.hpp"

namespace spinfinity {

/// A run file without the keys that only choose how it is solved or shown.
Value problem_of(const Value& settings);

struct Reference {
  Observation values{};
  /// Its own error estimate; NaN if no solve succeeded.
  double accuracy = 0;
  /// An entry of a comparison's "references".
  Value description{};
};

/// `file` and `summary` are those of the variant with the least error estimate. A solve that falls
/// short is returned too, with the accuracy that it has.
Reference solve_reference(const RunFile& file, const Value& summary, const ComparisonPoints& points,
                          Registry& registry, const RunOptions& options);

}  // namespace spinfinity
