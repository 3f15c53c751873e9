// Substitution in expressions, and walks over their nodes.
#pragma once

#include <functional>

#include "foundation/expression/node_map.hpp"

namespace spinfinity {

/// What takes a symbol's place, or no_expr to leave it.
using SymbolRule = std::function<Expr(const Symbol&)>;

/// What takes the place of a derivative, jump or integral, given its new operand; or no_expr.
using OperatorRule = std::function<Expr(const Node& node, Expr operand)>;

/// Copies expressions with their symbols replaced, within a graph or into another.
class Rewriter {
 public:
  /// Only looks at what has one of these traits.
  Rewriter(Graph& graph, Traits traits, SymbolRule rule)
      : from_(graph), to_(graph), traits_(traits), rule_(std::move(rule)) {}
  Rewriter(const Graph& from, Graph& to, SymbolRule rule = {})
      : from_(from), to_(to), traits_(trait::any), rule_(std::move(rule)) {}

  Expr operator()(Expr expr);

  OperatorRule operator_rule{};

 private:
  Expr copy(Expr expr);

  const Graph& from_;
  Graph& to_;
  Traits traits_;
  SymbolRule rule_;
  NodeMap done_;
};

/// Puts `value` in the place of one symbol.
Expr substitute(Graph& graph, Expr expr, Expr symbol, Expr value);

/// Replaces derivatives, jumps and integrals from the inside out, in what has one of the traits.
Expr replace_operators(Graph& graph, Expr expr, Traits traits, const OperatorRule& rule);

/// Calls `visit` once for each node under the roots that has one of the traits, operands first.
void for_each_node(const Graph& graph, std::span<const Expr> roots, Traits traits,
                   const std::function<void(Expr)>& visit);

}  // namespace spinfinity
