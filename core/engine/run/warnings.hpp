#pragma once

#include "engine/accuracy/adaptive_solve.hpp"

namespace spinfinity {

/// The summary's "warnings", given its "probes".
Value warnings_of(const Task& task, const std::vector<AdaptiveSolve>& solves, const Value& probes);

}  // namespace spinfinity
