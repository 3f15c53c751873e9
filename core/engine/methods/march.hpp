// A linear evolution: slab after slab, each from the end of the one before.
#pragma once

#include "engine/methods/slab_solver.hpp"

namespace spinfinity {

template <class Real>
class March {
 public:
  static void solve(const Job<Real>& job);

 private:
  explicit March(const Job<Real>& job);

  void set_initial_values();
  /// Appends a column's coefficients, and moves its slice to the end of the slab.
  void advance(std::size_t column, const Real* change, bool last);
  /// A field with no data is the polynomial through the nodes alone. This moves its value at the
  /// start onto that polynomial, and returns its change from there.
  const Real* extrapolate_to_start(const Real* change, Real* start);
  void hand_over();

  Job<Real> job_;
  Layout layout_, slice_;
  SlabSolver<Real> solver_;
  /// [column][slice], at the start of the slab.
  std::vector<Real> state_;
  /// The coefficients of cells that are not yet handed over.
  std::vector<std::vector<Real>> cells_;
  Matrix<Real> to_end_, to_start_;
  std::vector<Real> work_, moved_;
  TensorProduct<Real> product_;
};

}  // namespace spinfinity
