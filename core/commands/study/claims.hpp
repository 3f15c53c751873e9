// A statement about computed numbers, given as data, and its check.
#pragma once

#include "commands/study/experiments.hpp"

namespace spinfinity {

/// Reads each of the claim's "values" from each experiment: a dotted path into the summary, or
/// "error" for the error against the [exact] table. They must be "equal" to one value or to a list
/// of as many, numbers "within" a distance; or in size "at_most" or "at_least" a bound.
///
/// Returns a table with "claim", "test", "computed", "shown" and "holds".
Value check_claim(const Value& claim, const std::vector<Experiment>& experiments);

}  // namespace spinfinity
