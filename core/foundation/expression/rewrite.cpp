#include "foundation/expression/rewrite.hpp"

namespace spinfinity {

Expr Rewriter::operator()(Expr expr) {
  if (expr <= minus_one || (&from_ == &to_ && !from_.has(expr, traits_))) return expr;
  if (const Expr known = done_.find(expr)) return known;
  return done_.insert(expr, copy(expr));
}

Expr Rewriter::copy(Expr expr) {
  const Node node = from_[expr];
  if (node.op == Op::symbol && rule_) {
    if (const Expr replacement = rule_(from_.symbol_of(expr))) return replacement;
  }
  if (node.op == Op::decimal) return to_.decimal(from_.literal_of(expr));
  if (node.op == Op::callback) {
    std::vector<Expr> arguments = from_.arguments_of(expr);
    for (Expr& argument : arguments) argument = (*this)(argument);
    // Its derivatives are found by name, so they must come along.
    for (const auto& callback : from_.callbacks()) to_.add_callback(callback);
    return to_.call(from_.callback_of(expr), arguments);
  }
  const Expr a = has_first_operand(node.op) ? (*this)(node.a) : no_expr;
  const Expr b = has_second_operand(node.op) ? (*this)(node.b) : no_expr;
  if (node.op >= Op::derivative && operator_rule) {
    if (const Expr replacement = operator_rule(node, a)) return replacement;
  }
  return to_.rebuild(node, a, b);
}

Expr replace_operators(Graph& graph, Expr expr, Traits traits, const OperatorRule& rule) {
  if (!graph.has(expr, traits)) return expr;
  Rewriter rewrite(graph, traits, {});
  rewrite.operator_rule = rule;
  return rewrite(expr);
}

Expr substitute(Graph& graph, Expr expr, Expr symbol, Expr value) {
  return Rewriter(graph, graph[symbol].traits, [&](const Symbol& found) {
    return graph.symbol(found) == symbol ? value : no_expr;
  })(expr);
}

void for_each_node(const Graph& graph, std::span<const Expr> roots, Traits traits,
                   const std::function<void(Expr)>& visit) {
  NodeMap seen;
  const auto walk = [&](const auto& self, Expr expr) -> void {
    if ((traits != trait::any && !graph.has(expr, traits)) || seen.find(expr) != 0) return;
    seen.insert(expr, 1);
    const Node node = graph[expr];
    if (has_first_operand(node.op)) self(self, node.a);
    if (has_second_operand(node.op)) self(self, node.b);
    visit(expr);
  };
  for (const Expr root : roots) {
    if (root != no_expr) walk(walk, root);
  }
}

}  // namespace spinfinity
