#pragma once

#include "engine/operator/monomials.hpp"
#include "engine/operator/system.hpp"
#include "foundation/expression/calculus.hpp"

namespace spinfinity {

/// Appends the form's field terms, each split into factors of one coordinate where it separates.
///
/// If `scaled`, the row is first multiplied by what makes it finite, and not zero, at the end of
/// time, and clears its denominators in time. That factor is returned.
Monomial separate_terms(Graph& graph, const LinearForm& form, bool scaled,
                        std::vector<Term>& terms);

}  // namespace spinfinity
