// summary.json.
#pragma once

#include "engine/accuracy/adaptive_solve.hpp"
#include "engine/solution/result.hpp"

namespace spinfinity {

/// Follows an axis's key, such as "space.x".
Value& entry_for(Value& table, const std::string& key);

/// Every plugin that the run used, once each.
std::vector<Plugin> plugins_used(const Model& root, const std::vector<AdaptiveSolve>& solves);

/// What is known before solving: plugins, resolution, unknowns, digits, tolerance and memory.
Value summary_of_setup(const Task& task, const std::vector<AdaptiveSolve>& solves,
                       const Solution& solution);

/// Adds the scalars, probes, constraints, error estimate, regularity and warnings to the summary.
void add_findings(const Task& task, const std::vector<AdaptiveSolve>& solves, const Result& result,
                  Value probes, Value& summary);

}  // namespace spinfinity
