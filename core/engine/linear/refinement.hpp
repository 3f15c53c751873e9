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

/// A factorisation, and what the checks have learnt of it.
struct CheckedFactors {
  std::unique_ptr<Factorisation<double>> factors{};
  /// The operator's, made when they are first needed.
  std::vector<double> row_norms{};
  /// How many solves in a row have needed no correction. After a few, most go unchecked.
  std::size_t sound_solves = 0;
};

/// Overwrites `count` right-hand sides with their solutions. In double, corrections end at the
/// relative residual `enough`, or at round-off.
template <class Real>
void solve_refined(const SlabOperator<Real>& op, CheckedFactors& checked, Real* vectors,
                   std::size_t count, double enough, SolverRecord& record);

/// Solves once, in double, and leaves the vector as it was if that fails.
template <class Real>
void solve_roughly(Factorisation<double>& factors, std::vector<Real>& vector, double enough,
                   SolverRecord& record);

/// A lower bound on the condition number. A residual cannot show that an operator is singular when
/// the right-hand side happens to be consistent, so this solves for one that is not.
template <class Real>
double probe_condition(const SlabOperator<Real>& op, Factorisation<Real>& factors);

}  // namespace spinfinity
