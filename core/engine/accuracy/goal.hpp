#pragma once

#include "engine/methods/method.hpp"
#include "input/model/task.hpp"

namespace spinfinity {

/// How far the engine goes on its own: further for a tolerance that the user set.
struct Effort {
  int n;
  double points_in_a_cell, values, solver_seconds;
};

/// What stays the same while one problem is solved.
struct Goal {
  Accuracy accuracy{};
  /// The relative error of tables and callbacks, which no solve can remove.
  double input_error = 0;
  /// For each axis: its first n, whether the engine may change it and cut the axis, and its table
  /// in the run file.
  Resolution first_n{};
  PerAxis<bool> free{}, may_split{};
  PerAxis<std::string> keys{};
  /// Whether a time map crowds the end, and whether the problem came with several slabs.
  bool is_mapped = false, has_slabs = false;
  /// Whether equal slabs share all their work, so that many short ones are cheaper than a long one.
  bool has_cheap_slabs = false;
  /// Whether the engine chooses the solver, and so may factor in higher precision.
  bool has_any_solver = true;
  /// Whether the inputs have a step, a kink or a corner, and whether the equations degenerate at
  /// the end of time. They are asked only when a solve is in trouble.
  std::function<bool()> may_be_rough = [] { return false; }, degenerates = [] { return false; };

  /// Whether the engine has any say in the resolution.
  [[nodiscard]] bool is_adaptive() const { return free != PerAxis<bool>{}; }
  [[nodiscard]] bool is_on_a_line() const;
  /// The accuracy's goal, or what the inputs and the digits allow.
  [[nodiscard]] double reachable() const;
  /// What the last coefficients should fall to, and the residual that a solver may leave.
  [[nodiscard]] double tail_target() const;
  [[nodiscard]] double enough_residual() const;
  [[nodiscard]] const Effort& effort() const;
};

/// The system, which is the one with no cuts of the engine's, must outlive it.
Goal goal_for(const System& system, const Accuracy& accuracy);

}  // namespace spinfinity
