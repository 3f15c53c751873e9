#pragma once

#include "foundation/expression/rewrite.hpp"
#include "input/model/model.hpp"

namespace spinfinity {

/// Rewrites real expressions from the equation's coordinates to the units of one domain's grid.
/// Time stays a symbol, so that the result serves every slab.
class PullBack {
 public:
  /// `places` has each space coordinate as a function of its unit and of time.
  PullBack(Graph& graph, const Axis* time, const PerAxis<Expr>& places);

  Expr operator()(Expr expr);
  /// For a value on a slice of time.
  Expr in_space(Expr expr) { return to_grid_(expr); }

 private:
  Graph& graph_;
  const Axis* time_;
  Rewriter to_grid_;
};

}  // namespace spinfinity
