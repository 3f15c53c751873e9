// A statement about computed numbers, given as data, and its check.
#pragma once

#include "commands/study/experiments.hpp"

namespace spinfinity {

/// Reads each of the claim's "values" from each experiment, and divides it by that of the divisor,
/// if there are any. They must be "equal" to one value or to a list of as many, numbers "within" a
/// distance; or in size "at_most" or "at_least" a bound.
///
/// Returns a table with "claim", "test", "computed", "shown" and "holds".
Value check_claim(const Value& claim, const std::vector<Experiment>& experiments,
                  const std::vector<Experiment>& divisors = {});

/// Runs the claim's experiments and checks it. Adds a "verdict": "holds", "fails", or "qualified"
/// if it holds "only" with the settings that it names "otherwise".
Value judge_claim(const Value& claim, Experiments& experiments);

}  // namespace spinfinity
