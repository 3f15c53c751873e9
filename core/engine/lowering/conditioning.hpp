// Keeps lowered rows within reach of double: in the fields' units, of size 1, and with formulas
// that cancel worked out in more digits.
#pragma once

#include "engine/lowering/system.hpp"

namespace spinfinity {

/// For a domain's equations and initial values.
void condition_domain(System& system, std::size_t domain);

/// A row that is only evaluated is not `imposed`, and keeps its size.
void condition_row(System& system, SummedRow& row, bool imposed);

}  // namespace spinfinity
