// Ranks the runs of a comparison, and states the outcome in words.
#pragma once

#include "foundation/support/value.hpp"

namespace spinfinity {

/// Reads a comparison's "runs" and "references". Sets each run's "rank", and adds "best",
/// "cheapest" and "verdict".
void judge(Value& comparison);

/// A run's error as a reader should quote it: "3.1e-13", or "< 6e-20" where the reference cannot
/// resolve it.
std::string error_text(const Value& run, const Value& study);

/// An error below so many times its reference's accuracy is not resolved, since an estimate may be
/// a third of the true error.
inline constexpr double reference_margin = 3;

}  // namespace spinfinity
