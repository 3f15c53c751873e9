// From what was solved to the Solution that is stored and evaluated.
#pragma once

#include "engine/accuracy/adaptive_solve.hpp"
#include "engine/solution/result.hpp"

namespace spinfinity {

/// The cells of a system, with no nodes and no numbers.
Part empty_part(const System& system, Solution& solution);

/// The models that have grids of their own, in the order of the solution's parts.
std::vector<const Model*> parts_of(const Model& root);

/// The solution's coordinates and cells, with no outputs and no numbers. Probes can be checked
/// against it before anything is solved.
Solution empty_solution(const Model& root, const std::vector<AdaptiveSolve>& parts, int digits);

/// Moves the parts' cells and numbers into the result's empty solution, and adds the outputs and
/// what the equation listed. Returns the summary's "tables".
Value package(const Task& task, std::vector<AdaptiveSolve>& parts, Result& result);

/// The model's totals, and then their remainders, in the solution's graph.
std::vector<Output> totals_of(const Model& root, Solution& solution);

/// Gives a part that the engine has cut its `merged` form, if it has one.
void merge_part(const AdaptiveSolve& solve, Solution& solution, std::size_t index);

}  // namespace spinfinity
