// Newton's method on one slab. Residuals have the working precision, and corrections are solved in
// double, so beyond double each step gains about as many digits as double has.
#pragma once

#include "engine/discrete/slab_assembly.hpp"
#include "engine/methods/method.hpp"

namespace spinfinity {

enum class Outcome : std::uint8_t {
  /// The equations cannot be evaluated at the guess.
  not_finite,
  singular,
  diverged,
  /// It came close, and more precision may get further.
  stalled,
  converged
};

template <class Real>
class Newton {
 public:
  /// `start` is the slice at the start of the slab, of one column of the data. In double, it stops
  /// at the relative error `enough`.
  Newton(SlabAssembly<Real>& assembly, LinearSolver& solver, std::span<const Real> start,
         std::size_t column, double enough, const Monitor& monitor);

  /// Goes from the guess `x` toward a solution.
  Outcome solve(std::vector<Real>& x);

  /// The latest Jacobian, which the solver has; or else that at x.
  const SlabOperator<Real>& jacobian(const std::vector<Real>& x);

  /// Of the latest solve.
  std::vector<double> corrections;

 private:
  /// Unknowns, with their residual and their correction by the latest Jacobian.
  struct Point {
    std::vector<Real> x, residual{}, correction{};
    double step = 0, size = 0;
  };

  bool evaluate(Point& point);
  void linearise(Point& point);
  void find_correction(Point& point, double expected);
  Outcome iterate(Point& point);
  /// The first point along the correction whose own is smaller. It sets the share that it went.
  std::optional<Point> advance(const Point& from, double& share, bool may_damp);
  [[nodiscard]] bool is_at_round_off(const Point& point) const;
  bool settles_on_zero(Point& point);

  SlabAssembly<Real>& assembly_;
  LinearSolver& solver_;
  std::span<const Real> start_;
  std::size_t column_;
  double wanted_, size_of_start_;
  const Monitor& monitor_;
  std::vector<Real> constant_;
  std::optional<SlabOperator<Real>> jacobian_;
};

}  // namespace spinfinity
