// The preconditioner: it solves M(t) v' + K(t) v = r(t), v(0) = 0, with one step of Alexander's
// three-stage, third-order, L-stable SDIRK scheme from each time node to the next.
#pragma once

#include "solvers/bicgstab-sdirk/grid.hpp"
#include "solvers/bicgstab-sdirk/packed_lu.hpp"

namespace spinfinity::solvers {

class March {
 public:
  static constexpr std::size_t stages_per_step = 3;

  static std::size_t stage_count(const Grid& grid) {
    return grid.time != nullptr ? stages_per_step * grid.times : 1;
  }
  /// The stages of a step share their matrix unless a coefficient depends on time.
  static std::size_t stages_per_matrix(const Grid& grid) {
    return grid.time != nullptr && grid.steady ? stages_per_step : 1;
  }

  /// Factors the matrix of every stage. With no time there is one stage, K v = r.
  March(const sdk::Operator& op, const Grid& grid);

  /// Overwrites r with v, both at the nodes.
  void solve(double* vector, Buffer& scratch) const;

 private:
  /// From [node][space] to [stage][space].
  void interpolate(const double* at_nodes, double* at_stages, std::size_t stride) const;
  [[nodiscard]] DenseLu factor_stage(std::size_t stage, const std::vector<GridTerm>& terms) const;
  /// y += M x.
  void add_mass(std::size_t stage, const double* x, double* y) const;

  sdk::Operator op_;
  Grid grid_;
  std::size_t stage_count_;
  /// [stage][node].
  std::vector<double> interpolation_;
  /// The terms of M / (gamma h), with their coefficients at the stages.
  std::vector<GridTerm> mass_;
  /// One for each `stages_per_matrix` stages.
  std::vector<PackedLu> factors_;
};

}  // namespace spinfinity::solvers
