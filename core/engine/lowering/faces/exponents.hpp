// Beside a singular end, solutions go as powers of the distance from it (Frobenius). A polynomial
// cannot follow one that is unbounded or rough, so there regularity stands in for a condition.
#pragma once

#include "engine/lowering/faces/frozen.hpp"

namespace spinfinity {

struct Exponents {
  /// The solutions that have no limit at the end, and all that are not smooth there.
  std::size_t unbounded = 0, rough = 0;
};

/// The equations are frozen at `offset` from the end, in units, and have `order` solutions.
Exponents analyse_exponents(const FrozenRows& equations, double offset, std::size_t order);

}  // namespace spinfinity
