#pragma once

#include "foundation/expression/rewrite.hpp"

namespace spinfinity {

/// The derivative, where `rule` gives that of each symbol (no_expr for zero). What has none of the
/// traits is constant.
Expr differentiate(Graph& graph, Expr expr, Traits traits, const SymbolRule& rule);

/// The partial derivative by one symbol.
Expr partial(Graph& graph, Expr expr, Expr symbol);

/// The derivative by Symbol::time or Symbol::space, on which fields and data depend too.
Expr total_derivative(Graph& graph, Expr expr, Symbol::Kind coordinate);

/// A field's derivative by the equation's coordinates, in terms of grid_field symbols and
/// Symbol::speed. `position` is the space coordinate as a function of space_unit and time.
Expr on_grid(Graph& graph, const Symbol& field, Expr position);

/// constant + the sum of coefficient * unknown.
struct LinearForm {
  struct Entry {
    Expr unknown, coefficient;
  };
  std::vector<Entry> entries{};
  Expr constant = zero;
};

/// Throws an ExpressionError if the expression is not linear in the unknowns.
LinearForm linear_form(Graph& graph, Expr expr);

/// The degree in what has the traits; nothing if it is no polynomial of degree `most` or less.
std::optional<int> polynomial_degree(const Graph& graph, Expr expr, Traits traits, int most);

}  // namespace spinfinity
