// An evolution: slab after slab, each from the end of the one before.
#pragma once

#include "engine/methods/slab_solver.hpp"

namespace spinfinity {

template <class Real>
class March {
 public:
  static void solve(const Job<Real>& job);

  /// For those who choose the slabs as they go: each call of `solve_slab` may find another mesh.
  explicit March(const Job<Real>& job);
  void set_initial_values();
  void solve_slab(std::size_t slab);
  /// Takes back the latest slab, which began in this state.
  void go_back(const std::vector<Real>& state);
  [[nodiscard]] const std::vector<Real>& state() const { return state_; }

 private:
  void add_earlier_state();
  /// How many slabs from this one on a propagator should take; 0 if none.
  [[nodiscard]] std::size_t slabs_to_propagate(std::size_t slab) const;
  void propagate(std::size_t first, std::size_t count);
  void begin_slab(std::size_t slab);
  /// Appends a column's coefficients to the cells of the latest slab.
  void expand(const Real* start, const Real* change);
  /// Adds the change at the end of the slab to a slice.
  void add_end(const Real* change, Real* slice);
  void hand_over();

  Job<Real> job_;
  Layout layout_, slice_;
  SlabSolver<Real> solver_;
  /// [column][slice], at the start of the slab.
  std::vector<Real> state_;
  /// The coefficients of cells that are not yet handed over.
  std::vector<std::vector<Real>> cells_;
  /// From a field's change at the nodes in time to that at the end, and to its coefficients.
  struct InTime {
    Matrix<Real> to_end;
    LineMap<Real> to_series;
  };
  /// For each field.
  std::vector<const InTime*> in_time_;
  InTime from_data_, free_;
  std::vector<Real> work_;
  TensorProduct<Real> product_;
};

}  // namespace spinfinity
