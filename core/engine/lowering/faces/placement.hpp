#pragma once

#include "engine/lowering/system.hpp"

namespace spinfinity {

/// Checks that the boundary rows along an axis are what the equations need, no more and no fewer
/// and at the right ends. It adds the rows that join the domains, and gives each row a slot.
void place_rows(System& system, const Axis& axis, bool periodic);

}  // namespace spinfinity
