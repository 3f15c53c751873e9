#include "engine/accuracy/decision.hpp"

#include <algorithm>

#include "engine/accuracy/error_estimate.hpp"
#include "foundation/support/limits.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

// How far the engine goes on its own: further for a tolerance that the user set.
struct Effort {
  int n;
  double points_in_a_cell, solver_seconds;
};
constexpr Effort by_default{.n = 512, .points_in_a_cell = 70'000, .solver_seconds = 3};
constexpr Effort for_a_tolerance{.n = 2048, .points_in_a_cell = 300'000, .solver_seconds = 30};

// The error is some ten times the last coefficients, and the estimate twice the error.
constexpr double tail_margin = 40;
// Below this n, a last slab that is merely coarse looks singular too. A tolerance must be sure.
constexpr int sure_of_a_singular_end = 48;
// An order of convergence is read from grids that differ by this factor, and from this n on.
constexpr double distinct_grids = 1.4;
constexpr int sure_of_an_order = 64;
// A tail is taken for amplified round-off only below both of these: itself, and times round-off.
constexpr double largest_noise = 1e-6, most_amplification = 1e12;
// So many estimates in a row that do not halve the error end the search.
constexpr int most_rounds_without_gain = 3;
// From this goal on, long double gains nothing that matters.
constexpr double loose_goal = 1e-9;

const Effort& effort_for(const Accuracy& accuracy) {
  return accuracy.is_required ? for_a_tolerance : by_default;
}

// What the history says about one axis.
struct AxisState {
  struct Step {
    int n;
    double level;
  };
  std::vector<Step> steps{};
  /// More nodes are not to be had, or would only add round-off.
  bool exhausted = false, noisy = false;
};

// Goes through the history, and after each event holds the decision that followed it.
class Replay {
 public:
  explicit Replay(const Goal& goal)
      : goal_(goal),
        accuracy_(goal.accuracy),
        target_(goal.reachable()),
        tail_target_(target_ / tail_margin) {
    // On a line, long double costs next to nothing.
    const bool on_a_line = std::count(goal.first_n.begin(), goal.first_n.end(), 0) + 1 == max_axes;
    next_.n = goal.first_n;
    next_.precision = {accuracy_.first_digits(),
                       accuracy_.extended.value_or(on_a_line && accuracy_.goal < loose_goal)};
  }

  void operator()(const Solved& solved) {
    solved_ = &solved;
    next_.action = grow() ? Decision::solve : Decision::estimate;
  }

  void operator()(const Failed& failed) {
    for (AxisState& axis : axes_) axis.exhausted = true;
    next_ = {Decision::estimate, solved_->n, solved_->precision, failed.reason};
  }

  void operator()(const Estimated& estimate) {
    const bool singular = last_slab_is_singular();
    const double error = next_.error =
        largest(estimate.slabs.data(), estimate.slabs.size() - (singular ? 1 : 0));
    const bool gains =
        error < best_error_ / 2 || largest(estimate.unseen.data(), max_axes) > target_;
    rounds_without_gain_ = gains ? 0 : rounds_without_gain_ + 1;
    best_error_ = std::min(best_error_, error);
    next_.action = error > target_ && find_remedy(estimate) ? Decision::solve : Decision::stop;
    if (next_.action == Decision::solve) return;

    if (largest(estimate.slabs) <= accuracy_.goal) {
      next_.obstacle.clear();
    } else if (singular && error <= target_) {
      next_.obstacle =
          "the solution is singular at the end of time, which spoils the last slab; before it the "
          "error is " +
          brief(error);
    } else if (next_.obstacle.empty()) {
      next_.obstacle =
          goal_.input_error > accuracy_.goal / 100
              ? "a table or a plugin's function is good only to " + brief(goal_.input_error)
              : "round-off at " + std::to_string(solved_->precision.digits) + " digits" +
                    (goal_.is_adaptive()
                         ? "; raise accuracy.digits"
                         : ", or the grid's error amplified; raise accuracy.digits or n");
    }
  }

  [[nodiscard]] const Decision& decision() const { return next_; }

 private:
  [[nodiscard]] std::string setting(std::size_t axis) const {
    return goal_.keys[axis] + ".n = " + std::to_string(solved_->n[axis]);
  }

  [[nodiscard]] int most_n(std::size_t axis) const {
    const Effort& effort = effort_for(accuracy_);
    double points = effort.points_in_a_cell;
    for (std::size_t other = 0; other < max_axes; ++other)
      points /= other == axis ? 1 : next_.n[other] + 1;
    return std::min(effort.n, static_cast<int>(points));
  }

  [[nodiscard]] bool last_slab_is_singular() const {
    const Tails& tails = solved_->tails;
    const Tail& last = tails.back()[time_axis];
    if (tails.size() < 2 || goal_.is_mapped || !last.slow ||
        (accuracy_.is_required && solved_->n[time_axis] < sure_of_a_singular_end)) {
      return false;
    }
    const auto is_far_better = [&](const auto& slab) {
      return 100 * slab[time_axis].level < last.level;
    };
    return std::all_of(tails.begin(), tails.end() - 1, is_far_better) && last.level > 1e3 * target_;
  }

  // The worst over the slabs that refinement can help.
  [[nodiscard]] Tail tail(std::size_t axis) const {
    const std::size_t slabs = solved_->tails.size() - (last_slab_is_singular() ? 1 : 0);
    Tail worst;
    for (std::size_t slab = 0; slab < slabs; ++slab) {
      const Tail& found = solved_->tails[slab][axis];
      if (std::pair(!found.at_round_off, found.level) > std::pair(!worst.at_round_off, worst.level))
        worst = found;
    }
    worst.at_round_off |= axes_[axis].noisy;
    return worst;
  }

  // Algebraic convergence, at a rate that would not reach the goal on any grid within reason.
  bool has_stalled(std::size_t axis, const Tail& end) {
    std::vector<AxisState::Step>& steps = axes_[axis].steps;
    if (steps.empty() || solved_->n[axis] > distinct_grids * steps.back().n)
      steps.push_back({solved_->n[axis], end.level});
    if (steps.size() < 3 || steps.back().n < sure_of_an_order || !end.falls_early) return false;
    const auto order = [&](std::size_t k) {
      return std::log(steps[k - 1].level / steps[k].level) /
             std::log(static_cast<double>(steps[k].n) / steps[k - 1].n);
    };
    const double earlier = order(steps.size() - 2);
    const double later = order(steps.size() - 1);
    const double needed =
        steps.back().n * std::pow(steps.back().level / tail_target_, 1 / std::max(earlier, later));
    const bool has_set_in = std::min(earlier, later) >= 1.2;
    const bool speeds_up = later > 1.3 * earlier + 0.5;
    if (!has_set_in || speeds_up || needed < 1.5 * most_n(axis)) return false;
    next_.obstacle = "the solution is not smooth in " + goal_.keys[axis] + ": at " + setting(axis) +
                     " its coefficients fall only as n^-" + brief(later) +
                     (axis == time_axis ? "; a time map or slabs may help" : "");
    return true;
  }

  // Raises n along each free axis whose tail is too large. False if there is none.
  bool grow() {
    const double round_off = solved_->precision.round_off();
    bool grew = false;
    for (std::size_t axis = 0; axis < max_axes; ++axis) {
      AxisState& state = axes_[axis];
      if (!goal_.free[axis] || state.exhausted) continue;
      const Tail end = tail(axis);
      if (end.at_round_off || end.level <= tail_target_) continue;
      const int n = solved_->n[axis];
      // A small tail that more nodes made larger is round-off, amplified by the equation.
      state.noisy =
          !state.steps.empty() && n > state.steps.back().n &&
          end.level > state.steps.back().level &&
          state.steps.back().level < std::min(largest_noise, most_amplification * round_off);
      if (state.noisy) continue;
      if (n >= most_n(axis))
        next_.obstacle =
            setting(axis) + " is as far as the engine goes by itself; set it to go further";
      state.exhausted = n >= most_n(axis) || has_stalled(axis, end);
      if (state.exhausted) continue;
      // As many more as the decay so far predicts, with a tenth to spare, and at most twice as
      // many.
      const double more =
          1.1 * std::log(end.level / std::max(tail_target_, round_off)) / (end.decay + 1e-3);
      next_.n[axis] =
          std::min(most_n(axis), n + 2 + static_cast<int>(std::clamp(more, n / 10.0, n + 2.0)));
      grew = true;
    }
    return grew;
  }

  bool find_remedy(const Estimated& estimate) {
    const double error = next_.error;
    for (std::size_t axis = 0; axis < max_axes; ++axis) {
      const bool missed = estimate.unseen[axis] > target_ / 4;
      const bool can_grow = goal_.free[axis] && !axes_[axis].exhausted;
      if (missed && can_grow && solved_->n[axis] < most_n(axis)) {
        next_.n[axis] = std::min(most_n(axis), 2 * solved_->n[axis] + 1);
        axes_[axis].steps.clear();
        return true;
      }
      // On a given grid, a tail far below a small error is not its cause.
      const double harmless = std::max(target_, goal_.free[axis] || error > 1e-4 ? 0 : error / 100);
      if (!missed && (tail(axis).at_round_off || tail(axis).level <= harmless)) continue;
      if (!goal_.free[axis]) next_.obstacle = setting(axis) + " is too coarse";
      if (missed) next_.obstacle = "the data have features that " + setting(axis) + " misses";
      if (missed || !can_grow) return false;
    }
    if (rounds_without_gain_ >= most_rounds_without_gain) return false;

    // The equation amplifies what the tails leave out, so they must fall further.
    for (std::size_t axis = 0; axis < max_axes; ++axis) {
      if (!tail(axis).at_round_off)
        tail_target_ = std::min(tail_target_, tail(axis).level * target_ / error / 4);
    }
    if (grow() || raise_precision()) return true;
    for (std::size_t axis = 0; axis < max_axes; ++axis) {
      if (!goal_.free[axis] &&
          tail(axis).level > std::max(error / 1e4, 100 * solved_->precision.round_off()))
        next_.obstacle = setting(axis) + " is too coarse";
    }
    return false;
  }

  bool raise_precision() {
    for (AxisState& axis : axes_) axis = {.exhausted = axis.exhausted};
    Precision& precision = next_.precision;
    if (precision.digits == 16 && !precision.extended && accuracy_.extended.value_or(true)) {
      precision.extended = true;
      return true;
    }
    if (!accuracy_.is_required || accuracy_.digits || precision.digits == limits::digits)
      return false;
    const int lost = static_cast<int>(std::log10(next_.error / target_));
    precision = {.digits = std::min(limits::digits, precision.digits + lost + 4)};
    return true;
  }

  const Goal& goal_;
  const Accuracy& accuracy_;
  /// The error to reach, and the size that tails must fall to.
  double target_, tail_target_;
  const Solved* solved_ = nullptr;
  PerAxis<AxisState> axes_{};
  double best_error_ = std::numeric_limits<double>::infinity();
  int rounds_without_gain_ = 0;
  Decision next_;
};

}  // namespace

double Goal::reachable() const {
  return std::max({accuracy.goal, 2 * input_error,
                   10 * storage_round_off(accuracy.digits.value_or(limits::digits))});
}

double Goal::most_seconds() const { return effort_for(accuracy).solver_seconds; }

Goal goal_for(const Model& model, const Accuracy& accuracy, double input_error) {
  Goal goal{.accuracy = accuracy, .input_error = input_error, .is_mapped = model.crowds_the_end()};
  for (const Axis& axis : model.axes) {
    goal.first_n[axis.index] = axis.n;
    goal.free[axis.index] = !axis.n_is_fixed;
    goal.keys[axis.index] = axis.key;
  }
  return goal;
}

Decision decide(const Goal& goal, const History& history) {
  Replay replay(goal);
  for (const auto& event : history) std::visit(replay, event);
  return replay.decision();
}

}  // namespace spinfinity
