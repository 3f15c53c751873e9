// Equations with no derivative in space: an ordinary differential equation in time at each node.
#pragma once

#include "solvers/shared/dense_lu.hpp"

namespace spinfinity::solvers {

class Lines {
 public:
  static bool takes(const sdk::Operator& op);
  static sdk::Cost cost(const sdk::Operator& op);

  explicit Lines(const sdk::Operator& op);
  void solve(double* vectors, std::size_t count);

 private:
  /// The unknowns at one node of space.
  std::size_t size_;
  std::vector<DenseLu> factors_;
  Buffer line_;
};

}  // namespace spinfinity::solvers
