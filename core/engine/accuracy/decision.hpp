// The choice of resolution and precision, as a function of what has been tried.
#pragma once

#include "engine/accuracy/history.hpp"
#include "input/model/task.hpp"

namespace spinfinity {

/// What stays the same while one problem is solved.
struct Goal {
  Accuracy accuracy{};
  /// The relative error of tables and callbacks, which no solve can remove.
  double input_error = 0;
  /// For each axis: its first n, whether the engine may change it, and its table in the run file.
  Resolution first_n{};
  PerAxis<bool> free{};
  PerAxis<std::string> keys{};
  /// Whether a time map crowds the end.
  bool is_mapped = false;

  /// Whether the engine has any say in the resolution.
  [[nodiscard]] bool is_adaptive() const { return free != PerAxis<bool>{}; }
  /// The accuracy's goal, or what the inputs and the digits allow.
  [[nodiscard]] double reachable() const;
  /// For the solves after the first, by the solvers' models.
  [[nodiscard]] double most_seconds() const;
};

Goal goal_for(const Model& model, const Accuracy& accuracy, double input_error);

struct Decision {
  enum Action : std::uint8_t { solve, estimate, stop };
  Action action = solve;
  /// Those of the next solve, or else of the latest.
  Resolution n{};
  Precision precision{};
  /// On stopping: what keeps the error above the goal, if anything does; and the error, without a
  /// last slab that is singular.
  std::string obstacle{};
  double error = 0;
};

/// It refines the grid until the coefficients have decayed, and asks for an estimate. If that is
/// too large, the equation amplifies something: it goes on with smaller tails, then with more
/// digits.
Decision decide(const Goal& goal, const History& history);

}  // namespace spinfinity
