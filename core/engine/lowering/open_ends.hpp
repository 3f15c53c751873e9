#pragma once

#include "engine/lowering/system.hpp"

namespace spinfinity {

/// Takes the node off each end at which the source of a first-order equation is infinite but has an
/// integral, as 1/sqrt(x) has. That is left to the user along an axis whose mesh is given.
void open_ends_of_infinite_sources(System& system);

}  // namespace spinfinity
