// Checks of the data, sources and coefficients themselves, away from the nodes.
#pragma once

#include "engine/solver/march.hpp"

namespace spinfinity {

/// For time and space: the relative size of features, such as a narrow bump or an aliased wave,
/// that the inputs have between the nodes and that their values at the nodes give no hint of.
/// `sizes` has the solution's largest value for each data set.
std::array<double, 2> unseen_input(const System& system, const Solved& solved,
                                   const std::vector<double>& sizes);

/// A sentence for each formula or table of the run file that is not smooth.
std::vector<std::string> rough_inputs(Problem& problem);

/// The run file's formula that is not finite at the point, if there is one.
std::optional<Origin> formula_at_fault(Problem& problem, double time, double space);

}  // namespace spinfinity
