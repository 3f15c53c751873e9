// The eigenproblem of a model, as a boundary-value problem whose rows hold the eigenvalue.
#pragma once

#include "input/model/model.hpp"

namespace spinfinity {

/// In an evolution, each time derivative becomes a factor of the eigenvalue, and sources go. In the
/// rows, a number that is nothing special stands in for the eigenvalue, so that they can be lowered
/// as any others. `request` is where the spectrum was asked for.
Model eigen_model(Model model, const Origin& request);

/// What multiplies each power of that stand-in. Throws unless the expression is a polynomial in it.
std::vector<Expr> powers_of_eigenvalue(Graph& graph, Expr expr);

}  // namespace spinfinity
