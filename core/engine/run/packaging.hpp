// From what was solved to the Solution that is stored and evaluated.
#pragma once

#include "engine/run/engine.hpp"
#include "engine/run/pursuit.hpp"

namespace spinfinity {

/// The problems that have grids of their own, in the order of the solution's parts.
std::vector<Problem*> problems_to_solve(Problem& root);

/// The solution's domain with no outputs and no numbers, against which probes can be checked.
Solution outline(Problem& root, int digits);

/// Moves the pursuits' numbers into the result, and adds the outputs and what the equation listed.
/// Returns the summary's "tables".
Value package(Task& task, std::vector<Pursuit>& pursuits, Result& result);

}  // namespace spinfinity
