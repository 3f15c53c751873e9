// A factorisation at any precision: a solver plugin in double, with refinement around it, or
// else one in the working precision itself.
#pragma once

#include <limits>
#include <utility>

#include "engine/linear/refinement.hpp"
#include "engine/linear/rounding.hpp"
#include "engine/linear/strategy.hpp"

namespace spinfinity {

struct SolverPolicy {
  /// Takes the solver that "auto" would, whichever the user named.
  bool any_solver = false;
  /// Looks for a singular system, even if the right-hand sides do not show it.
  bool checks_condition = false;
  /// By the solvers' models. Past it, the solver throws TooCostly.
  double most_seconds = std::numeric_limits<double>::infinity();
  /// If set, the working precision has so many bits to spare, and the operator is factored in it.
  long spare_bits = 0;
  /// In double, the relative residual that needs no correction.
  double enough = 0;
  /// The operators are Jacobians, and most solves are `correct`.
  bool is_rough = false;
};

/// Thrown when a solve would take more time or values than the search allows.
struct TooCostly {};

/// No solver got through. The operator may be singular, or only beyond the precision.
struct IllConditioned : Error {
  explicit IllConditioned(const std::string& message) : Error(Status::numerical, message) {}
};

/// What the solves of one problem have used.
struct SolverUse {
  /// The last solver, and every one that was used.
  Choice last{};
  std::vector<const Plugin*> plugins{};
  /// Naming the last solver would not do the same.
  bool changed = false;
  SolverRecord record{};
  std::size_t unknowns = 0;
  /// By the solvers' models.
  double bytes = 0, seconds = 0;
};

/// Fails unless a solution of this size leaves room to work with it in double.
void require_in_range(double size);

/// Solves with one operator after another, and keeps a factorisation for as long as it serves.
class LinearSolver {
 public:
  /// `table` is the solver's in the run file, and `host_bytes` the engine's own need of memory.
  LinearSolver(const Value& table, const SolverPolicy& policy, const Resources& resources,
               double host_bytes, SolverUse& use);

  /// Moves on to another operator, and chooses its solver for about so many right-hand sides.
  template <class Real>
  void use(const SlabOperator<Real>& op, std::size_t right_sides) {
    // Each step of refinement gains some 25 bits.
    const auto steps = static_cast<std::size_t>(
        std::is_same_v<Real, double> || policy_.is_rough ? 1 : precision_bits<Real>() / 25);
    if (policy_.spare_bits == 0 || !op_)
      use_rounded(round_(op), steps * right_sides + (policy_.checks_condition ? 1 : 0));
    if constexpr (is_big<Real>) {
      if (policy_.spare_bits > 0) use_precisely(op);
    }
  }

  /// Overwrites `count` right-hand sides, which `fill` writes, with their solutions.
  template <class Real>
  void solve(const SlabOperator<Real>& op, Real* vectors, std::size_t count,
             const std::function<void()>& fill) {
    fill();
    require_in_range(largest(vectors, count * op.layout.size()));
    if constexpr (is_big<Real>) {
      if (precise_) return static_cast<void>(precise_->solve(vectors, count, 0));
    }
    bool is_filled = true;
    solve_with_any([&] {
      if (!std::exchange(is_filled, false)) fill();
      solve_refined(op, checked_, vectors, count, policy_.enough, use_.record);
    });
  }

  /// Overwrites a residual with its correction, to a relative error of about `enough`. It checks
  /// nothing, so the caller must.
  template <class Real>
  void correct(std::vector<Real>& vector, double enough) {
    if constexpr (is_big<Real>) {
      if (precise_) return static_cast<void>(precise_->solve(vector.data(), 1, 0));
    }
    solve_with_any([&] { solve_roughly(*checked_.factors, vector, enough, use_.record); });
  }

  /// Those of the operator in use.
  const std::vector<double>& row_norms();

 private:
  void use_rounded(SlabOperator<double> op, std::size_t right_sides);
  void use_precisely(const SlabOperator<Big>& op);
  /// Returns the seconds that the solvers expect to take.
  double choose();
  /// If a solver that the engine chose fails, the next gets its turn.
  void with_fallback(const std::function<void()>& body);
  void solve_with_any(const std::function<void()>& body);

  StrategyRequest request_;
  SolverPolicy policy_;
  const Resources& resources_;
  SolverUse& use_;
  Rounding round_;
  std::shared_ptr<const SlabOperator<double>> op_;
  Strategy strategy_;
  CheckedFactors checked_;
  std::unique_ptr<Factorisation<Big>> precise_;
};

}  // namespace spinfinity
