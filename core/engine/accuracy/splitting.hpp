// Where to cut the intervals whose coefficients have not decayed.
#pragma once

#include "engine/accuracy/cuts.hpp"
#include "engine/accuracy/decision.hpp"

namespace spinfinity {

/// Adds to `cuts` those for the pieces that the decision asks for along an axis. If none can be
/// made, it returns the coordinate near which the solution is singular.
std::optional<double> split_axis(const System& system, const Goal& goal, const Expansion& expansion,
                                 const Tails& tails, const Axis& axis, const Decision& asked,
                                 AxisCuts& cuts);

}  // namespace spinfinity
