#pragma once

#include "engine/solver/exported_operator.hpp"
#include "engine/solver/march.hpp"

namespace spinfinity {

/// Solves on one slab after another, and keeps a factorisation for as long as it serves.
class SlabSolver {
 public:
  /// It records what it uses in `solved`. `host_bytes` is the engine's own need of memory.
  SlabSolver(const Value& table, const Attempt& attempt, const Resources& resources,
             double host_bytes, Solved& solved);

  /// Moves on to another operator.
  void use(std::unique_ptr<ExportedOperator> exported);

  /// Overwrites `count` right-hand sides, which `fill` writes, with their solutions.
  template <class Real>
  void solve(const Operator<Real>& op, Real* vectors, std::size_t count,
             const std::function<void()>& fill) {
    with_fallback([&] {
      fill();
      solve_refined(op, *factors_, vectors, count, solved_.record);
    });
  }

 private:
  void choose();
  /// If a solver that the engine chose fails, the next gets its turn.
  void with_fallback(const std::function<void()>& body);

  SolverRequest request_;
  const Attempt& attempt_;
  const Resources& resources_;
  double host_bytes_;
  Solved& solved_;
  double seconds_ = 0, seconds_of_choice_ = 0;
  std::unique_ptr<ExportedOperator> exported_;
  std::unique_ptr<Factorisation> factors_;
};

}  // namespace spinfinity
