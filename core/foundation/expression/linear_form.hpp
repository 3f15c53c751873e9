// Expressions as sums over their unknowns. An operator that was left as written counts as one
// unknown.
#pragma once

#include <vector>

#include "foundation/expression/calculus.hpp"

namespace spinfinity {

/// constant + the sum of coefficient * unknown + nonlinear.
struct LinearForm {
  struct Entry {
    Expr unknown, coefficient;
  };
  std::vector<Entry> entries{};
  Expr constant = zero, nonlinear = zero;
};

/// The unknowns are the leaves that have one of the traits.
LinearForm linear_form(Graph& graph, Expr expr, Traits unknown = trait::unknown);

bool is_linear(const Graph& graph, Expr expr);

/// The derivative by each unknown, which may hold the unknowns itself. For a function with no
/// derivative it is a quotient of differences, which is good enough for Newton's method.
std::vector<LinearForm::Entry> slopes_of(Graph& graph, Expr expr);

}  // namespace spinfinity
