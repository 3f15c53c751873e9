#pragma once

#include "engine/accuracy/cuts.hpp"
#include "engine/accuracy/decision.hpp"
#include "engine/accuracy/error_estimate.hpp"

namespace spinfinity {

/// Solves one problem to the accuracy asked for, by doing what `decide` says. Call `solve` and
/// `verify` in turn until `verify` returns true, and then `finish`.
class AdaptiveSolve {
 public:
  /// The model must outlive it. `guess` may be null, and else takes the place of the model's.
  AdaptiveSolve(const Model& model, const Accuracy& accuracy, const Resources& resources,
                std::shared_ptr<const Approximation> guess);

  /// Solves until the next step is an estimate.
  void solve();
  /// Estimates the error. False if that is too large and there is a remedy.
  bool verify();
  /// Puts the expansion in the equation's own units.
  void finish();
  /// Sets up the first solve, and stops once its solver is chosen.
  void plan();

  [[nodiscard]] const System& system() const { return *system_; }
  /// The system as the run file and the equation stated it, with none of the engine's cuts.
  [[nodiscard]] const System& stated() const { return *stated_; }
  [[nodiscard]] const Model& model() const { return *system_->model; }
  [[nodiscard]] Expansion& expansion() { return expansion_; }
  [[nodiscard]] const Expansion& expansion() const { return expansion_; }
  [[nodiscard]] const Estimate& estimate() const { return estimate_; }
  [[nodiscard]] const Goal& goal() const { return *goal_; }
  /// Of each solve so far, with its n.
  [[nodiscard]] const std::vector<std::pair<Resolution, NewtonRecord>>& newton() const {
    return newton_;
  }
  /// What keeps the error above the goal; empty if nothing does.
  [[nodiscard]] std::string obstacle() const;

 private:
  [[nodiscard]] Request request() const;
  [[nodiscard]] const Tails& tails() const;
  void record(History::value_type event);
  /// Adds the cuts that the decision asks for. It fails if some axis cannot be cut.
  [[nodiscard]] std::variant<Refinement, Failed> refinement_asked() const;
  void attempt();
  void start_on_half_the_grid(const System& system);
  void solve_on(Refinement refinement);
  /// Gives the system slabs on which Newton's method converges. It may raise n in space.
  void shorten_slabs(const Diverged& failure, std::shared_ptr<const System>& system,
                     Refinement& refinement);
  void note_divergence(const Diverged& failure);
  /// False if its solve fails.
  bool measure_error(const PerAxis<double>& unseen);
  /// Asks for these cuts, if there are any along an axis that may have them.
  bool mend(Cuts cuts);
  void require_some_digit() const;

  std::shared_ptr<const System> stated_, system_;
  std::unique_ptr<const Goal> goal_;
  Resources resources_;
  History history_;
  Decision next_;
  /// What the mesh has, and what the latest `Missed` would add.
  Refinement refinement_;
  Cuts mending_;
  /// About the digits by which a mode grows. The estimate needs them to see its seed in the data.
  int digits_of_growth_ = 0;
  /// What to throw if no remedy works.
  std::exception_ptr first_failure_;
  /// With many data sets, the grid is chosen on the first few.
  std::size_t sets_;
  std::shared_ptr<const Approximation> start_, guess_;
  std::vector<std::pair<Resolution, NewtonRecord>> newton_;
  int shortenings_ = 0;
  Expansion expansion_;
  Estimate estimate_;
};

}  // namespace spinfinity
