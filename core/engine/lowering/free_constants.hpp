#pragma once

#include "input/model/model.hpp"

namespace spinfinity {

/// The same problem, square where one more row fixes a constant that the others leave free, as
/// integral(u) = 0 does for Poisson's equation with periodic ends or Neumann conditions. The
/// field's equation gains an unknown constant, a Lagrange multiplier, which is zero if there is a
/// solution. In an evolution the row is only marked, and takes the place of one that then follows.
Model with_free_constants_fixed(Model model);

}  // namespace spinfinity
