#pragma once

#include "engine/accuracy/decision.hpp"
#include "engine/accuracy/error_estimate.hpp"

namespace spinfinity {

/// Solves one problem to the accuracy asked for, by doing what `decide` says. Call `solve` and
/// `verify` in turn until `verify` is content.
class AdaptiveSolve {
 public:
  /// The model must outlive it.
  AdaptiveSolve(const Model& model, const Accuracy& accuracy, double input_error,
                const Resources& resources);

  /// Solves until the next step is an estimate.
  void solve();
  /// Estimates the error. False if that is too large and there is a remedy.
  bool verify();
  /// Sets up the first solve, and stops once its solver is chosen.
  void plan();

  [[nodiscard]] const System& system() const { return *system_; }
  [[nodiscard]] const Model& model() const { return *system_->model; }
  [[nodiscard]] Expansion& expansion() { return expansion_; }
  [[nodiscard]] const Expansion& expansion() const { return expansion_; }
  [[nodiscard]] const Estimate& estimate() const { return estimate_; }
  [[nodiscard]] bool is_adaptive() const { return goal_.is_adaptive(); }
  /// What keeps the error above the goal; empty if nothing does.
  [[nodiscard]] const std::string& obstacle() const { return next_.obstacle; }

 private:
  [[nodiscard]] Request request() const;
  void record(History::value_type event);
  void solve_once(const Request& request);
  void try_finer();
  /// Refuses rows that were not imposed, and that the solution breaks.
  void require_rows_hold() const;

  std::unique_ptr<const System> system_;
  std::unique_ptr<Method> method_;
  Goal goal_;
  Resources resources_;
  History history_;
  Decision next_;
  /// With many data sets, the grid is chosen on the first few.
  std::size_t sets_;
  Expansion expansion_;
  Estimate estimate_;
};

}  // namespace spinfinity
