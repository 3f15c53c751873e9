// A problem with no time: one solve on all the domains.
#pragma once

#include "engine/methods/slab_solver.hpp"

namespace spinfinity {

template <class Real>
class BoundaryValue {
 public:
  static void solve(const Job<Real>& job);

  /// Solves, and keeps the values at the nodes.
  explicit BoundaryValue(const Job<Real>& job);

  /// A solved_field or solved_scalar of this problem, at the nodes of one domain.
  Array<Real> on_nodes(const Symbol& symbol, std::size_t domain);

 private:
  Job<Real> job_;
  Layout layout_;
  SlabSolver<Real> solver_;
  /// [column][the layout's unknowns on the grid]
  std::vector<Real> values_;
};

}  // namespace spinfinity
