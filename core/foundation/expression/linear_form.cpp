#include "foundation/expression/linear_form.hpp"

#include <algorithm>

#include "foundation/expression/algebra.hpp"

namespace spinfinity {
namespace {

// Sends each node's weight down to its operands, parents first: reverse-mode differentiation, which
// visits a shared node once.
class Linearisation {
 public:
  Linearisation(Graph& graph, Expr root, Traits unknown) : graph_(graph), unknown_(unknown) {
    for_each_node(graph, {&root, 1}, unknown, [&](Expr expr) { order_.push_back(expr); });
    send(root, one);
  }

  LinearForm result() {
    for (auto expr = order_.rbegin(); expr != order_.rend(); ++expr) {
      const Node node = graph_[*expr];
      const Expr weight = weights_.find(*expr);
      if (weight == no_expr) continue;  // It stands only inside an operator, or a non-linear term.
      if (is_leaf(node.op)) {
        if (weight != zero) form_.entries.push_back({*expr, weight});
      } else if (node.op == Op::add) {
        send(node.a, weight);
        send(node.b, weight);
      } else if (node.op == Op::multiply && !graph_.has(node.a, unknown_)) {
        send(node.b, graph_.multiply(weight, node.a));
      } else if (node.op == Op::multiply && !graph_.has(node.b, unknown_)) {
        send(node.a, graph_.multiply(weight, node.b));
      } else if (node.op == Op::divide && !graph_.has(node.b, unknown_)) {
        send(node.a, graph_.divide(weight, node.b));
      } else {
        form_.nonlinear = graph_.add(form_.nonlinear, graph_.multiply(weight, *expr));
      }
    }
    std::reverse(form_.entries.begin(), form_.entries.end());
    return std::move(form_);
  }

 private:
  void send(Expr expr, Expr weight) {
    if (graph_.has(expr, unknown_)) {
      weights_.insert(expr, graph_.add(std::max(weights_.find(expr), zero), weight));
    } else {
      form_.constant = graph_.add(form_.constant, graph_.multiply(weight, expr));
    }
  }

  Graph& graph_;
  Traits unknown_;
  std::vector<Expr> order_;
  NodeMap weights_;
  LinearForm form_;
};

void collect_leaves(const Graph& graph, Expr expr, NodeMap& seen, std::vector<Expr>& leaves) {
  if (!graph.has(expr, trait::unknown) || seen.find(expr) != 0) return;
  seen.insert(expr, 1);
  const Node node = graph[expr];
  if (is_leaf(node.op)) return leaves.push_back(expr);
  collect_leaves(graph, node.a, seen, leaves);
  if (has_second_operand(node.op)) collect_leaves(graph, node.b, seen, leaves);
}

Expr slope_or_difference(Graph& graph, Expr expr, Expr unknown) try {
  return slope_by(graph, expr, unknown);
} catch (const ExpressionError&) {
  if (graph[unknown].op != Op::symbol) throw;
  const Expression at{&graph, unknown};
  const Expression step = (1 + 1000 * at.call(Function::abs)) / 1'000'000'000;
  const auto value = [&](Expr place) { return at.with(substitute(graph, expr, unknown, place)); };
  return (value(at + step) - value(at - step)) / (2 * step);
}

}  // namespace

LinearForm linear_form(Graph& graph, Expr expr, Traits unknown) {
  return Linearisation(graph, expr, unknown).result();
}

bool is_linear(const Graph& graph, Expr expr) {
  bool linear = true;
  for_each_node(graph, {&expr, 1}, trait::unknown, [&](Expr part) {
    const Node node = graph[part];
    if (is_leaf(node.op) || node.op == Op::add) return;
    linear &=
        (node.op == Op::multiply && !graph.has(node.a, trait::unknown)) ||
        ((node.op == Op::multiply || node.op == Op::divide) && !graph.has(node.b, trait::unknown));
  });
  return linear;
}

std::vector<LinearForm::Entry> slopes_of(Graph& graph, Expr expr) {
  LinearForm form = linear_form(graph, expr);
  NodeMap seen;
  std::vector<Expr> leaves;
  collect_leaves(graph, form.nonlinear, seen, leaves);
  for (const Expr leaf : leaves) {
    const Expr slope = slope_or_difference(graph, form.nonlinear, leaf);
    const auto known = std::ranges::find(form.entries, leaf, &LinearForm::Entry::unknown);
    if (known != form.entries.end()) {
      known->coefficient = graph.add(known->coefficient, slope);
    } else if (slope != zero) {
      form.entries.push_back({leaf, slope});
    }
  }
  return std::move(form.entries);
}

}  // namespace spinfinity
