#pragma once

#include "foundation/expression/node_map.hpp"

namespace spinfinity {

struct Parts {
  Expr real, imaginary;

  Expr operator[](std::size_t component) const { return component == 0 ? real : imaginary; }
};

/// Turns complex expressions into pairs of real ones, so that all arithmetic is real. Functions
/// take their principal branches.
class ComplexSplitter {
 public:
  explicit ComplexSplitter(Graph& graph) : graph_(graph) {}
  Parts operator()(Expr expr);

 private:
  Parts split(Expr expr);

  Graph& graph_;
  NodeMap real_, imaginary_;
};

}  // namespace spinfinity
