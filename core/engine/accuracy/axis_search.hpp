// The search along one axis: more nodes while that is cheap and pays, and else more intervals.
#pragma once

#include "engine/accuracy/decision.hpp"

namespace spinfinity {

/// The one that more nodes would help most.
Tail worst_of(std::span<const Tail> tails);

class AxisSearch {
 public:
  AxisSearch(const Goal& goal, std::size_t axis);

  /// Asks in `next` for what brings the tails of a solve to the target. False if nothing is needed,
  /// or to be had.
  bool refine(const Solved& solved, std::span<const Tail> tails, double target, Decision& next);
  /// Doubles n, if it can.
  bool double_n(const Solved& solved, Decision& next);

  /// What `asked` wanted of this axis has been solved, or has failed.
  void accept(const Decision& asked);
  void reject(const Decision& asked, const Solved* last, const Failed& failure);
  /// The precision has gone up.
  void forget_noise();

  [[nodiscard]] bool can_split() const { return can_split_; }
  [[nodiscard]] bool can_refine() const { return goal_.free[axis_] && !exhausted_; }
  /// More nodes would only add round-off.
  [[nodiscard]] bool is_noisy() const { return noisy_; }
  /// Cuts toward the end of time have gained nothing.
  [[nodiscard]] bool ends_singular() const { return ends_singular_; }
  /// "time.n = 30".
  [[nodiscard]] std::string setting(const Solved& solved) const;

 private:
  /// A solve after which it asked for more.
  struct Step {
    int n;
    double level;
    /// The intervals that fell short, and the level of the last one.
    std::size_t short_intervals = 0;
    double last_level = 0;
  };

  [[nodiscard]] bool has_cheap_slabs() const { return axis_ == time_axis && goal_.has_cheap_slabs; }
  /// How many more degrees would bring a tail to the target.
  [[nodiscard]] double more_for(const Tail& tail, int n, double target) const;
  [[nodiscard]] int most_n(const Decision& next) const;
  /// The latest solve that asked for more, if any.
  [[nodiscard]] const Step* last_step() const;
  [[nodiscard]] bool is_nearly_there(const Step& now, double target) const;
  [[nodiscard]] bool is_noise(const Step& now, double round_off) const;
  bool nodes_have_stalled(const Step& now, const Tail& worst, double target, Decision& next);
  bool cuts_have_stalled(const Step& now, const Tail& worst, double target, Decision& next) const;
  [[nodiscard]] bool finds_singular_end(std::span<const Tail> tails, const Step& now,
                                        double target) const;
  [[nodiscard]] bool cuts_pay(const Solved& solved, const Tail& worst, double needed) const;
  void split(std::span<const Tail> tails, const std::vector<double>& needed, const Step& now,
             Decision& next);

  const Goal& goal_;
  std::size_t axis_;
  /// The n of an axis that is cut.
  int modest_n_;
  /// The solves before more nodes, since the last cut; and those before cuts.
  std::vector<Step> steps_, cuts_;
  std::optional<Step> pending_cut_;
  /// More nodes than this were too costly.
  int ceiling_ = std::numeric_limits<int>::max();
  bool can_split_, has_split_ = false;
  /// The first cut costs far more than nodes do, so it waits until those run out.
  bool is_tentative_ = false, is_postponed_ = false;
  bool exhausted_ = false, noisy_ = false, ends_singular_ = false;
};

}  // namespace spinfinity
