#pragma once

#include "engine/operator/system.hpp"

namespace spinfinity {

/// Checks that the boundary rows are what the equations need, no more and no fewer and at the right
/// ends, and chooses the equation that each replaces.
void place_boundary_rows(System& system);

}  // namespace spinfinity
