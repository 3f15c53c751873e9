// The settings that would give a run's numbers again: run.toml.
#pragma once

#include "engine/accuracy/adaptive_solve.hpp"
#include "engine/solution/result.hpp"

namespace spinfinity {

/// The task's settings, with tables renamed to their copies and, if `pinned`, with the resolution,
/// mesh, precision and solver that the engine chose.
Value resolved_settings(const Task& task, const std::vector<AdaptiveSolve>& parts, bool pinned,
                        std::vector<TableCopy>& copies);

}  // namespace spinfinity
