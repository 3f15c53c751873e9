// Solvers work in double and are not trusted. The host checks each answer by its residual, and
// corrects it until it has the working precision.
#pragma once

#include "engine/discrete/slab_operator.hpp"
#include "engine/linear/factorisation.hpp"

namespace spinfinity {

struct SolverRecord {
  /// The most that any solve took.
  std::size_t iterations = 0, refinements = 0;
  /// What the solves leave, relative to the solution: an iteration's tolerance, or the last
  /// correction where corrections stopped shrinking.
  double noise = 0;
};

/// Overwrites `count` right-hand sides with their solutions.
template <class Real>
void solve_refined(const SlabOperator<Real>& op, Factorisation<double>& factors, Real* vectors,
                   std::size_t count, SolverRecord& record);

/// A lower bound on the condition number. A residual cannot show that an operator is singular when
/// the right-hand side happens to be consistent, so this solves for one that is not.
template <class Real>
double probe_condition(const SlabOperator<Real>& op, Factorisation<Real>& factors);

}  // namespace spinfinity
