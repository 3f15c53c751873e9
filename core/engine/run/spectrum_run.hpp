// A run with [spectrum], from its task to its result.
#pragma once

#include "engine/run/engine.hpp"
#include "input/model/task.hpp"

namespace spinfinity {

/// The summary has all but its "seconds".
Result run_spectrum(const Task& task, const Monitor& monitor);

Plan plan_spectrum(const Task& task);

}  // namespace spinfinity
