#include "engine/accuracy/decision.hpp"

#include <algorithm>

#include "engine/accuracy/axis_search.hpp"
#include "engine/accuracy/error_estimate.hpp"
#include "foundation/support/limits.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

// Below this n, a last slab that is merely coarse looks singular too. A tolerance must be sure.
constexpr int sure_of_a_singular_end = 48;
// So many estimates in a row that do not halve the error end the search.
constexpr int most_rounds_without_gain = 3;
constexpr int most_divergences = 3;
// Without a tolerance, the last two digits are not worth repeating a solve that takes this long.
constexpr double seconds_for_a_digit = 0.15;
// From this goal on, long double gains nothing that matters.
constexpr double loose_goal = 5e-12;
// Growth within a slab is the usual cause of a system that double cannot factor, so slabs are cut
// this far first. Then it is factored with so many more bits, if that takes no longer than this.
constexpr int most_pieces_of_a_slab = 32;
struct Escalation {
  long spare_bits;
  double seconds;
};
constexpr std::array escalations{Escalation{192, 60}, Escalation{768, 2}};

// Goes through the history, and after each event holds the decision that followed it.
class Replay {
 public:
  explicit Replay(const Goal& goal)
      : goal_(goal),
        accuracy_(goal.accuracy),
        target_(goal.reachable()),
        tail_target_(goal.tail_target()) {
    for (std::size_t axis = 0; axis < max_axes; ++axis) axes_.emplace_back(goal, axis);
    next_.n = goal.first_n;
    // On a line, long double costs little, and saves the digits that a large n loses.
    const bool extends =
        goal.is_on_a_line() && accuracy_.goal < loose_goal && accuracy_.is_estimated;
    next_.precision = {accuracy_.first_digits(), accuracy_.extended.value_or(extends)};
  }

  void operator()(const Solved& solved) {
    for (AxisSearch& axis : axes_) axis.accept(next_);
    const Solved* before = std::exchange(solved_, &solved);
    keep_latest_grid();
    next_.action = test_for_noise(before) || refine() ? Decision::solve : Decision::estimate;
  }

  void operator()(const Failed& failure) {
    if (failure.kind == Failed::ill_conditioned && remedy_ill_conditioning()) {
      next_.action = Decision::solve;
      return;
    }
    if (failure.kind == Failed::diverged && remedy_divergence()) {
      next_.action = Decision::solve;
      return;
    }
    // Cuts before the first solve are optional, so it is tried again without them.
    if (solved_ == nullptr && std::exchange(next_.mends, {}) != PerAxis<bool>{}) return;
    if (solved_ == nullptr && failure.kind == Failed::cannot_cut) {
      axes_[time_axis].reject(next_, solved_, failure);
      next_.action = remedy_ill_conditioning() ? Decision::solve : Decision::fail;
      return;
    }
    if (solved_ == nullptr || next_.action == Decision::estimate || is_estimate_failing_) {
      next_.action = Decision::fail;
      return;
    }
    const bool was_for_precision = next_.precision != solved_->precision;
    precision_is_spent_ |= was_for_precision && failure.kind != Failed::cannot_cut;
    for (AxisSearch& axis : axes_) axis.reject(next_, solved_, failure);
    if (next_.most_seconds >= goal_.effort().solver_seconds && !failure.reason.empty())
      next_.obstacle = failure.reason;
    has_broken_down_ |= failure.kind == Failed::broke_down || failure.kind == Failed::diverged ||
                        (was_for_precision && failure.kind != Failed::cannot_cut);
    before_trial_ = nullptr;
    keep_latest_grid();
    next_.action = refine() ? Decision::solve : Decision::estimate;
  }

  void operator()(const Missed& missed) {
    next_.action = Decision::solve;
    next_.mends = missed.axes;
  }

  void operator()(const Estimated& estimate) {
    is_estimate_failing_ = false;
    const bool singular = last_slab_is_singular();
    const double error = largest(estimate.slabs.data(), estimate.slabs.size() - (singular ? 1 : 0));
    next_.error = goal_.has_slabs ? error : largest(estimate.slabs);
    // Where amplified noise swamps the solution, a smaller solution is a gain too.
    const bool gains = error < best_error_ / 2 || solved_->tails.size < last_size_ / 10 ||
                       largest(estimate.unseen.data(), max_axes) > target_;
    rounds_without_gain_ = gains ? 0 : rounds_without_gain_ + 1;
    amplifies_noise_ |= solved_->precision.digits > last_digits_ && error < best_error_ / 100;
    last_digits_ = solved_->precision.digits;
    best_error_ = std::min(best_error_, error);
    last_size_ = solved_->tails.size;
    const bool goes_on =
        error > target_ ? find_remedy(estimate, error) : resolve_small_fields(estimate);
    next_.action = goes_on ? Decision::solve : Decision::stop;
    if (goes_on) return;

    if (largest(estimate.slabs) <= accuracy_.goal) {
      next_.obstacle.clear();
    } else if (singular && (error <= target_ || axes_[time_axis].ends_singular())) {
      next_.obstacle =
          "the solution is singular at the end of time, which spoils the last slab; before it the "
          "error is " +
          brief(error);
    } else if (next_.obstacle.empty() && goal_.is_adaptive() && error > target_ &&
               solved_->tails.worst_level() >
                   std::max({1e-7, error / 1e3, 100 * goal_.input_error})) {
      next_.obstacle = "the last coefficients are still large, and refining gains too slowly";
    } else if (next_.obstacle.empty() || error <= target_) {
      next_.obstacle =
          goal_.input_error > accuracy_.goal / 100
              ? "a table or a plugin's function is good only to " + brief(goal_.input_error)
              : "round-off at " + std::to_string(solved_->precision.digits) + " digits" +
                    (goal_.is_adaptive()
                         ? "; raise accuracy.digits"
                         : ", or the grid's error amplified; raise accuracy.digits or n");
    }
  }

  [[nodiscard]] Decision decision() const {
    Decision decision = next_;
    for (std::size_t axis = 0; axis < max_axes; ++axis)
      decision.may_split[axis] = axes_[axis].can_split() && !has_broken_down_;
    return decision;
  }

 private:
  // Resets the decision to the latest solve's mesh, grid and precision.
  void keep_latest_grid() {
    next_ = {
        .n = solved_->n,
        .precision = solved_->precision,
        .most_seconds = std::max(goal_.effort().solver_seconds,
                                 solved_->precision.spare_bits > 0 ? escalations[0].seconds : 0),
        .obstacle = next_.obstacle};
  }

  [[nodiscard]] bool last_slab_is_singular() const {
    if (axes_[time_axis].ends_singular()) return true;
    const std::vector<Tail>& slabs = solved_->tails.intervals[time_axis];
    if (slabs.size() < 2 || goal_.is_mapped || !slabs.back().slow ||
        (accuracy_.is_required && solved_->n[time_axis] < sure_of_a_singular_end)) {
      return false;
    }
    // Slabs that came with the problem have set a singular end apart already.
    if (axes_[time_axis].can_split() && !(goal_.has_slabs && goal_.degenerates())) return false;
    const double last = slabs.back().level;
    const auto is_far_better = [&](const Tail& slab) { return 100 * slab.level < last; };
    return std::all_of(slabs.begin(), slabs.end() - 1, is_far_better) && last > 1e3 * target_;
  }

  // Those that refinement can help.
  [[nodiscard]] std::span<const Tail> tails(std::size_t axis) const {
    const std::span<const Tail> all = solved_->tails.intervals[axis];
    if (!last_slab_is_singular()) return all;
    return axis == time_axis ? all.first(all.size() - 1) : solved_->tails.before_the_end[axis];
  }

  [[nodiscard]] Tail tail(std::size_t axis) const {
    Tail worst = worst_of(tails(axis));
    worst.at_round_off |= axes_[axis].is_noisy();
    return worst;
  }

  bool refine() {
    bool refined = false;
    if (has_broken_down_) return false;
    double in_space = 0;
    for (std::size_t axis = first_space_axis; axis < max_axes; ++axis) {
      if (!axes_[axis].refine(*solved_, tails(axis), tail_target_, next_)) continue;
      in_space = std::max(in_space, tail(axis).level);
      refined = true;
    }
    // An error in space shows in the tail in time too, so space is refined first.
    if (in_space > 30 * tail(time_axis).level && solved_->n[time_axis] > goal_.first_n[time_axis])
      return true;
    return axes_[time_axis].refine(*solved_, tails(time_axis), tail_target_, next_) || refined;
  }

  bool remedy_ill_conditioning() {
    is_estimate_failing_ |= next_.action == Decision::estimate;
    const int pieces = next_.pieces_of_each_slab;
    if (axes_[time_axis].can_split() && next_.precision.spare_bits == 0 &&
        cut_slabs_ * pieces < most_pieces_of_a_slab) {
      if (next_.action == Decision::estimate) cut_slabs_ *= 2;
      next_.pieces_of_each_slab = pieces == 1 ? 4 : 2 * pieces;
      return true;
    }
    const auto* step = std::ranges::find_if(escalations, [&](const Escalation& each) {
      return each.spare_bits > next_.precision.spare_bits;
    });
    if (!goal_.has_any_solver || step == escalations.end()) return false;
    next_.pieces_of_each_slab = 1;
    next_.precision.spare_bits = step->spare_bits;
    next_.most_seconds = step->seconds;
    if (goal_.is_adaptive())
      next_.most_seconds = std::min(step->seconds, goal_.effort().solver_seconds);
    return true;
  }

  // A coarse grid may have no solution where the equations have one, or the other way round.
  bool remedy_divergence() {
    if (++divergences_ > most_divergences || !goal_.is_adaptive()) return false;
    for (std::size_t axis = 0; axis < max_axes; ++axis) {
      if (goal_.free[axis]) next_.n[axis] = std::min(2 * next_.n[axis] + 1, goal_.effort().n);
    }
    next_.most_seconds = goal_.effort().solver_seconds;
    return true;
  }

  // A tail in space that grows with time, and that more nodes did not lower, may be round-off that
  // the equation amplifies. The same grid with more precision tells.
  bool test_for_noise(const Solved* before) {
    const auto absolute_tail = [](const Solved& solved, std::size_t axis) {
      return worst_of(solved.tails.intervals[axis]).level * solved.tails.size;
    };
    if (const Solved* trial = std::exchange(before_trial_, nullptr)) {
      const double left = absolute_tail(*solved_, trial_axis_);
      if ((amplifies_noise_ = left < absolute_tail(*trial, trial_axis_) / 10))
        return raise_precision(left / solved_->tails.first_size, tail_target_);
      is_free_of_noise_ = true;
      if (!refine()) return false;
      next_.precision = trial->precision;
      return true;
    }
    for (std::size_t axis = first_space_axis; axis < max_axes; ++axis) {
      const Tail worst = tail(axis);
      if (before == nullptr || is_free_of_noise_ || before->precision != solved_->precision ||
          before->n[axis] >= solved_->n[axis] || worst.at_round_off || worst.level < 1e-6 ||
          worst.level < 1e3 * solved_->tails.first_levels[axis] ||
          absolute_tail(*solved_, axis) < absolute_tail(*before, axis) / 2) {
        continue;
      }
      if (!raise_precision(worst.level, worst.level)) return false;
      std::tie(before_trial_, trial_axis_) = std::pair(solved_, axis);
      return true;
    }
    return false;
  }

  bool find_remedy(const Estimated& estimate, double error) {
    for (std::size_t axis = 0; axis < max_axes; ++axis) {
      const bool missed = estimate.unseen[axis] > target_ / 4;
      AxisSearch& search = axes_[axis];
      if (missed && !has_broken_down_ && search.double_n(*solved_, next_)) return true;
      // On a given grid, a tail far below a small error is not its cause.
      const double harmless = std::max(target_, goal_.free[axis] || error > 1e-4 ? 0 : error / 100);
      if (!missed && (tail(axis).at_round_off || tail(axis).level <= harmless)) continue;
      if (!goal_.free[axis]) next_.obstacle = search.setting(*solved_) + " is too coarse";
      if (missed && !has_broken_down_) {
        next_.obstacle =
            axis == time_axis && estimate.is_outgrown
                ? "a mode grows faster than " + search.setting(*solved_) +
                      " can follow; more time.slabs would"
                : "the data have features that " + search.setting(*solved_) + " misses";
      }
      if (missed || !search.can_refine() || has_broken_down_) return false;
    }
    // A small wave shows no gain until the nodes follow it.
    const bool persists = accuracy_.is_required && error > 1e4 * solved_->precision.round_off();
    if (rounds_without_gain_ >= (persists ? 2 : 1) * most_rounds_without_gain) return false;
    if (!accuracy_.is_required && error < 100 * target_ && solved_->seconds > seconds_for_a_digit &&
        std::ranges::any_of(axes_, &AxisSearch::can_split)) {
      next_.obstacle = "the last digits would take long; set accuracy.tolerance to have them";
      return false;
    }
    double level = 0;
    bool is_noisy = false;
    for (std::size_t axis = 0; axis < max_axes; ++axis) {
      level = std::max(level, tail(axis).level);
      is_noisy |= axes_[axis].is_noisy();
    }
    if (is_noisy && goal_.input_error > 1e4 * solved_->precision.round_off()) return false;
    // More nodes that gained nothing show that tails a little above round-off are noise too.
    const double noise = (rounds_without_gain_ > 0 ? 3e4 : 300) * solved_->precision.round_off();
    if (level < noise && try_long_double()) return true;
    // More nodes would only make that worse.
    if (amplifies_noise_ && rounds_without_gain_ == 0 && raise_precision(error, target_))
      return true;
    if (lower_the_tails(error) || raise_precision(error, target_)) return true;
    for (std::size_t axis = 0; axis < max_axes; ++axis) {
      if (!goal_.free[axis] &&
          tail(axis).level > std::max(error / 1e4, 100 * solved_->precision.round_off()))
        next_.obstacle = axes_[axis].setting(*solved_) + " is too coarse";
    }
    return false;
  }

  // The equation amplifies what the tails leave out, so they must fall further.
  bool lower_the_tails(double error) {
    std::vector<double> levels;
    for (std::size_t axis = 0; axis < max_axes; ++axis) {
      if (!tail(axis).at_round_off) levels.push_back(tail(axis).level);
    }
    // The largest is the likely cause. If it cannot fall, or its fall did not help, another is.
    std::ranges::sort(levels, std::greater<>());
    for (const double& level : levels) {
      tail_target_ = std::min(0.9 * tail_target_,
                              level * target_ / error / 3 / std::pow(5, rounds_without_gain_));
      if (&level != &levels.back() && rounds_without_gain_ == 0 && refine()) return true;
    }
    return refine();
  }

  // The goal is met, but a field that is small beside the others may fall short of it.
  bool resolve_small_fields(const Estimated& estimate) {
    if (estimate.own <= 10 * target_ || goal_.input_error > accuracy_.goal / 100 ||
        ++rounds_for_small_fields_ > most_rounds_without_gain) {
      return false;
    }
    return lower_the_tails(estimate.own) || (estimate.own > 1e3 * target_ && try_long_double());
  }

  bool try_long_double() {
    Precision& precision = next_.precision;
    if (precision_is_spent_ || precision.digits > 16 || precision.extended ||
        precision.spare_bits > 0 || !accuracy_.extended.value_or(true)) {
      return false;
    }
    for (AxisSearch& axis : axes_) axis.forget_noise();
    return precision.extended = true;
  }

  // Without a tolerance the digits go up only to save a run that would have none right.
  bool raise_precision(double error, double wanted) {
    if (try_long_double()) return true;
    Precision& precision = next_.precision;
    had_no_digit_right_ |= error > no_digit_right && goal_.is_adaptive();
    if (!(accuracy_.is_required || had_no_digit_right_) || accuracy_.digits ||
        precision_is_spent_ || precision.digits == limits::digits || error < wanted) {
      return false;
    }
    for (AxisSearch& axis : axes_) axis.forget_noise();
    const int lost = static_cast<int>(std::log10(error / wanted));
    precision = {.digits = std::min(limits::digits, precision.digits + lost + 4),
                 .spare_bits = precision.spare_bits};
    return true;
  }

  const Goal& goal_;
  const Accuracy& accuracy_;
  /// The error to reach, and the size that tails must fall to.
  double target_, tail_target_;
  const Solved* solved_ = nullptr;
  std::vector<AxisSearch> axes_;
  /// The solve that the next repeats with more precision, and the axis whose tail that is about.
  const Solved* before_trial_ = nullptr;
  std::size_t trial_axis_ = 0;
  double best_error_ = std::numeric_limits<double>::infinity(), last_size_ = 0;
  int rounds_without_gain_ = 0, rounds_for_small_fields_ = 0, cut_slabs_ = 1, divergences_ = 0;
  int last_digits_ = limits::digits;
  bool is_free_of_noise_ = false, had_no_digit_right_ = false, precision_is_spent_ = false;
  bool has_broken_down_ = false, is_estimate_failing_ = false, amplifies_noise_ = false;
  Decision next_;
};

}  // namespace

Decision decide(const Goal& goal, const History& history) {
  Replay replay(goal);
  for (const auto& event : history) std::visit(replay, event);
  return replay.decision();
}

}  // namespace spinfinity
