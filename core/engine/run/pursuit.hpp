// Chooses the resolution and the precision at which one problem reaches the accuracy asked for.
#pragma once

#include "engine/diagnostics/error_estimate.hpp"
#include "input/model/task.hpp"

namespace spinfinity {

/// Call `solve` and `verify` in turn until `verify` is content.
class Pursuit {
 public:
  /// `input_error` is the relative error of tables and callbacks, which no solve can remove.
  Pursuit(System system, const Accuracy& accuracy, double input_error, const Resources& resources);

  /// Refines the grid until the coefficients have decayed, as far as it is free to.
  void solve();
  /// Estimates the error. If that is too large and there is a remedy, it takes it and returns
  /// false.
  bool verify();
  /// Sets up the first solve, and stops once its solver is chosen.
  void plan();

  [[nodiscard]] const System& system() const { return system_; }
  [[nodiscard]] Solved& solved() { return solved_; }
  [[nodiscard]] const Solved& solved() const { return solved_; }
  [[nodiscard]] const Estimate& estimate() const { return estimate_; }
  /// Whether the engine had any say in the resolution.
  [[nodiscard]] bool is_adaptive() const { return free_[0] || free_[1]; }
  /// What keeps the error above the goal; empty if nothing does.
  [[nodiscard]] const std::string& obstacle() const { return obstacle_; }

 private:
  struct Step {
    int n;
    double level;
  };

  void attempt(const Attempt& next);
  /// False, with the obstacle noted, if the attempt is too costly or breaks down.
  bool try_attempt(const Attempt& next);
  /// The worst over the slabs that refinement can help.
  [[nodiscard]] Tail tail(std::size_t axis) const;
  [[nodiscard]] bool last_slab_is_singular() const;
  bool grow();
  bool has_stalled(std::size_t axis);
  bool find_remedy(double error);
  bool raise_precision(double error);
  [[nodiscard]] int most_n(std::size_t axis) const;
  [[nodiscard]] std::string key(std::size_t axis) const;

  System system_;
  const Accuracy& accuracy_;
  double input_error_;
  Resources resources_;
  std::array<bool, 2> free_{}, exhausted_{}, noisy_{};
  /// The goal, or what the inputs and the digits allow; and the size that tails must fall to.
  double goal_, tail_goal_;

  Attempt next_;
  Solved solved_;
  std::vector<std::array<Tail, 2>> tails_;
  std::array<std::vector<Step>, 2> history_;
  Estimate estimate_;
  double best_error_ = std::numeric_limits<double>::infinity();
  int rounds_without_gain_ = 0;
  std::string obstacle_;
};

}  // namespace spinfinity
