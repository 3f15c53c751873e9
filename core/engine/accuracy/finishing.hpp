// The last changes to an accepted expansion, made at the thread's precision.
#pragma once

#include "engine/accuracy/error_estimate.hpp"

namespace spinfinity {

/// Sets to zero each scalar that is below its error, so that a logarithm with such a coefficient
/// does not make a finite field diverge. Without an estimate, the tails give the error.
void zero_insignificant_scalars(const System& system, const Estimate& estimate, bool is_estimated,
                                Expansion& expansion);

/// From the common unit of the system's scales to the equation's own. Throws if double cannot hold
/// the result.
void to_true_units(const System& system, const Estimate& estimate, Expansion& expansion);

}  // namespace spinfinity
