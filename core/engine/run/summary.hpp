// The two records of a run: summary.json, and the settings that would run it again.
#pragma once

#include "engine/run/engine.hpp"
#include "engine/run/pursuit.hpp"

namespace spinfinity {

/// Every plugin that the run used, once each.
std::vector<Plugin> plugins_used(const Problem& root, const std::vector<Pursuit>& pursuits);

/// What is known before solving: plugins, resolution, unknowns, digits, tolerance and memory.
Value describe_setup(const Task& task, const std::vector<Pursuit>& pursuits);

/// Adds the scalars, probes, constraints, error estimate, regularity and warnings to the summary.
void describe_findings(Task& task, const std::vector<Pursuit>& pursuits, Result& result);

/// The task's settings, with tables renamed to their copies and, if `pinned`, with the resolution,
/// precision and solver that the engine chose.
Value resolved_settings(const Task& task, const std::vector<Pursuit>& pursuits, bool pinned,
                        std::vector<TableCopy>& copies);

}  // namespace spinfinity
