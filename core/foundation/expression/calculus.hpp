// Derivatives of expressions, as new expressions.
#pragma once

#include "foundation/expression/rewrite.hpp"

namespace spinfinity {

/// The derivative, where `rule` gives that of each symbol (no_expr for zero). What has none of the
/// traits is constant.
Expr differentiate(Graph& graph, Expr expr, Traits traits, const SymbolRule& rule);

/// The partial derivative by one symbol.
Expr partial(Graph& graph, Expr expr, Expr symbol);

/// Symbols, and the operators that were left as written.
constexpr bool is_leaf(Op op) { return op == Op::symbol || op >= Op::derivative; }

/// The derivative by a leaf that holds an unknown, with the other leaves held.
Expr slope_by(Graph& graph, Expr expr, Expr unknown);

/// The derivative by the coordinate of an axis, on which fields and data depend too.
Expr total_derivative(Graph& graph, Expr expr, std::size_t axis);
Expr total_derivative(Graph& graph, Expr expr, const Orders& orders);

/// The same, but left as an Op::derivative where its form matters: dx(k*dx(u)) says that k*dx(u)
/// is continuous, and k*dx(dx(u)) + dx(k)*dx(u) does not.
Expr derivative_as_written(Graph& graph, Expr expr, std::size_t axis);

/// Carries out every Op::derivative.
Expr expand_derivatives(Graph& graph, Expr expr);

/// A field's derivative by the equation's coordinates, in terms of grid_field symbols. `places` has
/// each space coordinate as a function of its unit and of time, and `speed` is d time / d unit.
Expr chain_rule(Graph& graph, const Symbol& field, const PerAxis<Expr>& places, Expr speed);

/// The degree in what has the traits; nothing if it is no polynomial of degree `most` or less.
std::optional<int> polynomial_degree(const Graph& graph, Expr expr, Traits traits, int most);

}  // namespace spinfinity
