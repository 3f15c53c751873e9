#pragma once

#include "engine/lowering/system.hpp"

namespace spinfinity {

/// Takes the node off each end at which the source of a first-order equation is infinite but has an
/// integral, as 1/sqrt(x) has. Notes how slowly the solution then converges.
void open_ends_of_infinite_sources(System& system);

}  // namespace spinfinity
