// Operators on expressions, so that the engine's own mathematics reads as mathematics.
#pragma once

#include "foundation/expression/graph.hpp"

namespace spinfinity {

struct Expression {
  Graph* graph;
  Expr expr;

  operator Expr() const { return expr; }  // NOLINT(google-explicit-constructor)
  [[nodiscard]] Expression with(Expr other) const { return {graph, other}; }
  [[nodiscard]] Expression number(int value) const { return with(graph->rational(value)); }
  [[nodiscard]] Expression call(Function function) const {
    return with(graph->call(function, expr));
  }
  [[nodiscard]] Expression power(int count) const {
    return with(graph->power(expr, number(count)));
  }

  friend Expression operator+(Expression a, Expression b) { return a.with(a.graph->add(a, b)); }
  friend Expression operator-(Expression a, Expression b) {
    return a.with(a.graph->subtract(a, b));
  }
  friend Expression operator*(Expression a, Expression b) {
    return a.with(a.graph->multiply(a, b));
  }
  friend Expression operator/(Expression a, Expression b) { return a.with(a.graph->divide(a, b)); }
  friend Expression operator-(Expression a) { return a.with(a.graph->negate(a)); }
  friend Expression operator+(Expression a, int b) { return a + a.number(b); }
  friend Expression operator-(Expression a, int b) { return a - a.number(b); }
  friend Expression operator/(Expression a, int b) { return a / a.number(b); }
  friend Expression operator+(int a, Expression b) { return b.number(a) + b; }
  friend Expression operator-(int a, Expression b) { return b.number(a) - b; }
  friend Expression operator*(int a, Expression b) { return b.number(a) * b; }
  friend Expression operator/(int a, Expression b) { return b.number(a) / b; }
};

}  // namespace spinfinity
