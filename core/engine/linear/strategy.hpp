// Chooses how to solve with an operator. Solver plugins do the factoring. The host may hand them
// the operator cell by cell, in stages, or frozen in time with an iteration around it.
#pragma once

#include <functional>
#include <memory>

#include "engine/discrete/slab_operator.hpp"
#include "engine/linear/factorisation.hpp"
#include "engine/linear/solver_choice.hpp"

namespace spinfinity {

struct Resources {
  Registry& registry;
  unsigned threads;
  const Monitor& monitor;
};

struct StrategyRequest {
  SolverRequest solver;
  /// What the engine needs beside the solver.
  double host_bytes = 0;
  std::size_t right_sides = 1;
  /// It is a step of Newton's method, which needs only a few digits.
  bool is_rough = false;
  bool may_iterate = true;
};

struct Strategy {
  /// By the solvers' models.
  double seconds = 0, bytes = 0;
  std::vector<Choice> solvers{};
  /// Whether no solver sees a whole cell, and whether that is for an iteration.
  bool is_rearranged = false, iterates = false;
  /// The strategy must outlive the result.
  std::function<std::unique_ptr<Factorisation<double>>()> factor{};
};

/// A solver that the user names sees a linear problem's whole cells.
Strategy choose_strategy(const std::shared_ptr<const SlabOperator<double>>& op,
                         const StrategyRequest& request, const Resources& resources);

}  // namespace spinfinity
