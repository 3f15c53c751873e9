// Expressions that an equation asks to have stored as Chebyshev series, like fields.
#pragma once

#include "engine/lowering/system.hpp"
#include "engine/solution/solution.hpp"

namespace spinfinity {

/// Puts the series that the equation asked for before the fields of a part, which has its numbers.
void add_stored_series(const System& system, const Solution& solution, Part& part);

/// For each of the part's fields, those series included, whether an output shows it.
std::vector<bool> shown_fields(const System& system);

}  // namespace spinfinity
