// Numbers that an equation makes of the scalars of its parts, such as a sum over modes.
#pragma once

#include "engine/solution/solution.hpp"
#include "input/model/task.hpp"

namespace spinfinity {

struct Totals {
  /// By name, as the summary's "scalars" and "scalar_errors".
  Value values = Value::table(), errors = Value::table();
  /// The largest relative error, and the largest that a remainder alone makes.
  double error = 0, truncation = 0;
};

Totals evaluate_totals(const Model& root, Solution& solution);

/// What a part must reach, if the whole must reach `accuracy`.
Accuracy accuracy_for(const Model& part, Accuracy accuracy);

}  // namespace spinfinity
