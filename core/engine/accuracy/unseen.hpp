#pragma once

#include "engine/methods/method.hpp"

namespace spinfinity {

/// For each axis: the relative size of features, such as a narrow bump or an aliased wave, that the
/// data, sources and coefficients have between the nodes and that their values at the nodes give no
/// hint of. `sizes` has the solution's largest value for each data set.
PerAxis<double> unseen_input(const System& system, const Expansion& expansion,
                             const std::vector<double>& sizes);

}  // namespace spinfinity
