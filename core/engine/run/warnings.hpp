#pragma once

#include "engine/accuracy/adaptive_solve.hpp"

namespace spinfinity {

/// On a grid that the user chose, an error above this is worth a warning.
inline constexpr double coarse_grid_error = 1e-8;

/// The summary's "warnings", given its "probes".
Value warnings_of(const Task& task, const std::vector<AdaptiveSolve>& solves, const Value& probes);

}  // namespace spinfinity
