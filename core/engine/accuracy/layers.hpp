// What the equations alone say about the mesh. A solution that is far from resolved cannot say it,
// since its error is everywhere.
#pragma once

#include "engine/accuracy/cuts.hpp"

namespace spinfinity {

/// Cuts toward the places at which a thin layer can lie: ends, breaks, and turning points.
std::vector<Cut> layer_cuts(const System& system, std::size_t axis);

/// The most radians by which a solution of the frozen equations turns across an interval.
double phase_across(const System& system, std::size_t axis, std::size_t interval);

/// By how much a source is kept from resonance, since the frozen equations damp it or have no such
/// wave: 1 if not at all. It is at that point, and turns by about `radians` per unit length.
double detuning(const System& system, const PerAxis<long double>& point,
                const PerAxis<double>& radians);

/// Whether no wave of the frozen equations, long or short, dies out within a slab.
bool only_oscillates(const System& system, std::size_t slab);

/// Cuts toward the corners, so that what follows them is accurate.
Cuts corner_cuts(const System& system);

}  // namespace spinfinity
