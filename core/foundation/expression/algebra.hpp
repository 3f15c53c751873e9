// Operators on expressions, so that the engine's own mathematics reads as mathematics.
#pragma once

#include "foundation/expression/graph.hpp"

namespace spinfinity {

struct Math {
  Graph* graph;
  Expr expr;

  operator Expr() const { return expr; }  // NOLINT(google-explicit-constructor)
  [[nodiscard]] Math with(Expr other) const { return {graph, other}; }
  [[nodiscard]] Math number(int value) const { return with(graph->rational(value)); }
  [[nodiscard]] Math call(Function function) const { return with(graph->call(function, expr)); }
  [[nodiscard]] Math power(int count) const { return with(graph->power(expr, number(count))); }

  friend Math operator+(Math a, Math b) { return a.with(a.graph->add(a, b)); }
  friend Math operator-(Math a, Math b) { return a.with(a.graph->subtract(a, b)); }
  friend Math operator*(Math a, Math b) { return a.with(a.graph->multiply(a, b)); }
  friend Math operator/(Math a, Math b) { return a.with(a.graph->divide(a, b)); }
  friend Math operator-(Math a) { return a.with(a.graph->negate(a)); }
  friend Math operator+(Math a, int b) { return a + a.number(b); }
  friend Math operator-(Math a, int b) { return a - a.number(b); }
  friend Math operator/(Math a, int b) { return a / a.number(b); }
  friend Math operator+(int a, Math b) { return b.number(a) + b; }
  friend Math operator-(int a, Math b) { return b.number(a) - b; }
  friend Math operator*(int a, Math b) { return b.number(a) * b; }
  friend Math operator/(int a, Math b) { return b.number(a) / b; }
};

}  // namespace spinfinity
