// Separation of variables. With u = f(x) g(y), an equation R f g + s(x) f H g = 0 becomes
// R f = A s f and H g = -A g, for a constant A.
#pragma once

#include "engine/spectrum/pencil_rows.hpp"

namespace spinfinity {

struct Separation {
  PencilRows first, second;
};

/// Nothing, unless it has one field on one domain in two coordinates, and separates so.
std::optional<Separation> separate_variables(const System& system, const PencilRows& whole);

}  // namespace spinfinity
