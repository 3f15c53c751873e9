// Turns places in an interval into the cuts that a mesh takes.
#pragma once

#include "engine/lowering/system.hpp"

namespace spinfinity {

/// For each axis.
using Cuts = PerAxis<std::vector<Cut>>;

/// The coordinates of the ends of an axis and of its breaks, from its start on.
std::vector<double> interval_ends(const System& system, std::size_t axis);

/// The coordinates of units in an interval; in space, at the start of time.
std::vector<double> positions_in(const System& system, std::size_t axis, std::size_t interval,
                                 const std::vector<double>& units);

/// Cuts at these coordinates, but for those that lie outside the axis, or so close to a break or to
/// each other that rounding would blur them.
std::vector<Cut> cuts_at(const System& system, std::size_t axis, std::vector<double> positions);

/// The units that cut an interval into equal pieces.
std::vector<double> even_units(std::size_t pieces);

/// Appends the coordinates that cut a slab into equal pieces.
void cut_evenly(const System& system, std::size_t slab, std::size_t pieces,
                std::vector<double>& positions);

/// Those that cut every slab into equal pieces.
std::vector<Cut> even_cuts(const System& system, int pieces);

/// Appends cuts to those of an axis, and marks it as begun.
void add_cuts(const std::vector<Cut>& cuts, AxisCuts& axis);

/// Points on both sides of a centre, each four times as far as the last, from `nearest` on and
/// short of `farthest`.
std::vector<double> graded_around(double centre, double nearest, double farthest);

}  // namespace spinfinity
