// The regular part of a mode, rho^(ell + 1) beta(tau, rho), and the constraints on its data.
#pragma once

#include "equations/spin_system.hpp"
#include "equations/wedge.hpp"

namespace spin {

inline std::string beta_name(int n) { return "beta" + std::to_string(n); }

inline void suggest_beta_space(Problem& problem) {
  problem.suggest("space.basis", "chebyshev-lobatto");
  problem.suggest("space.n", std::to_string(static_cast<int>(0.85 * target_digits()) +
                                            (target_digits() < 12 ? 9 : 14)));
}

inline void describe_constraints(Problem& problem, const Mode& mode) {
  suggest_beta_space(problem);
  problem.suggest("space.map", "identity");
  const Coordinate rho = space_from_cylinder(problem);
  const System system{mode, mode.ell() + 1, 0, constant, radial_derivative(rho)};
  Fields u;
  for (int n = 0; n <= mode.last; ++n) u.push_back(problem.field(beta_name(n)));
  for (int n = 0; n <= mode.last; ++n) {
    const bool free = n == 0 || n == mode.last;
    problem.equation(free ? u[n] - problem.data(beta_name(n)) : system.constraint(u, n));
    if (!free) problem.constraint(system.constraint(u, n));
  }
  // The equations degenerate at the cylinder, where regularity selects the solution.
  problem.boundary_counts(0, 0);
}

/// Each is a multiple of the first or the last field at the opposite critical set. The fields on
/// the cylinder follow from the free data there, so the constants have a closed form.
inline void state_newman_penrose(Problem& problem, const Mode& mode, Expr first, Expr last) {
  const int degree = mode.last + 2 * mode.excess + 1;
  const Expr whole = pow(Expr(2), degree);
  Expr middle = 0;
  for (int j = 1; j <= mode.last; ++j) middle += binomial(degree, mode.excess + j) / whole;
  const Expr weight = binomial(degree, mode.last + mode.excess) / (4 * whole);
  const Expr even = weight * (first + last);
  const Expr odd = weight / middle * (first - last);
  problem.scalar_at_start("newman_penrose_future", even + odd);
  problem.scalar_at_start("newman_penrose_past", even - odd);
}

/// `constraints` names the plugin that completes the data, and has its options.
inline void describe_beta(Problem& problem, const Mode& mode, Request constraints) {
  suggest_beta_space(problem);
  problem.suggest("space.map", "causal");
  problem.suggest("time.basis", "chebyshev-radau");
  problem.suggest("time.map", "identity");
  problem.suggest("time.n", std::to_string(static_cast<int>(1.6 * target_digits()) +
                                           (target_digits() < 12 ? 9 : 10) + mode.excess / 2));
  const Coordinate tau = time_from_zero(problem);
  const Coordinate rho = space_from_cylinder(problem);

  constraints.data_names = {beta_name(0), beta_name(mode.last)};
  const Expr first = problem.data(beta_name(0));
  const Expr last = problem.data(beta_name(mode.last));
  constraints.data_sets = {{first, last}};
  const Subproblem data = problem.initial_problem(constraints);

  Fields u;
  for (int n = 0; n <= mode.last; ++n) {
    u.push_back(problem.field(beta_name(n)));
    problem.initial(u[n], n == 0 ? first : n == mode.last ? last : data.output(beta_name(n)));
  }
  const System system{mode, mode.ell() + 1, tau, tau.derivative(), radial_derivative(rho)};
  system.state(problem, u);
  state_newman_penrose(problem, mode, substitute(first, tau, 0), substitute(last, tau, 0));
  wedge::offer_charts(problem, tau, rho);
}

}  // namespace spin
