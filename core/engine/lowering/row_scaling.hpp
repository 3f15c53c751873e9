#pragma once

#include "foundation/expression/monomials.hpp"

namespace spinfinity {

/// The factor that makes a row finite, and not zero, at the end of time, and that clears its
/// denominators in time. `coefficients` are those of its fields.
Monomial row_scale(Graph& graph, std::span<const Monomial> coefficients);

/// The coefficient times the scale. Where dt/du = 0, gap/speed is finite and neither alone has
/// digits, so their quotient becomes Symbol::ratio.
Monomial scaled(Graph& graph, Monomial coefficient, const Monomial& scale);

}  // namespace spinfinity
