#pragma once

#include "engine/lowering/system.hpp"

namespace spinfinity {

/// Whether the rows of an evolution, sources included, know of time only through the slab's speed.
bool is_autonomous(const System& system);

}  // namespace spinfinity
