#include "engine/accuracy/axis_search.hpp"

#include <algorithm>
#include <bit>

#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

// An order of convergence is read from grids that differ by this factor, and from this n on.
constexpr double distinct_grids = 1.4;
constexpr int sure_of_an_order = 64;
// A tail is taken for amplified round-off only below both of these: itself, and times round-off.
constexpr double largest_noise = 1e-6, most_amplification = 1e12;
// In units of the modest n: how far one interval goes before the first cut, and several after it.
constexpr double before_the_first_cut = 4, after_a_cut = 1.5;
// A first cut in space may cost so many times the last solve, or so many seconds.
constexpr double tentative_factor = 30, tentative_seconds = 0.05;
// Where slabs are cheap: the n in time beyond which more of them are cheaper than more nodes, and
// the most that one is cut into at once.
constexpr double n_of_cheap_slabs = 32, most_cheap_pieces = 16;
constexpr double costly_seconds = 0.02;
constexpr double most_rough_intervals = 300;
constexpr std::size_t most_rounds_of_cuts = 60;

}  // namespace

Tail worst_of(std::span<const Tail> tails) {
  Tail worst;
  for (const Tail& tail : tails) {
    if (std::pair(!tail.at_round_off, tail.level) > std::pair(!worst.at_round_off, worst.level))
      worst = tail;
  }
  return worst;
}

AxisSearch::AxisSearch(const Goal& goal, std::size_t axis)
    : goal_(goal),
      axis_(axis),
      modest_n_(std::max(20, 8 - static_cast<int>(2 * std::log10(goal.reachable())))),
      can_split_(goal.may_split[axis]) {}

std::string AxisSearch::setting(const Solved& solved) const {
  return goal_.keys[axis_] + ".n = " + std::to_string(solved.n[axis_]);
}

double AxisSearch::more_for(const Tail& tail, int n, double target) const {
  const double fall = std::log(tail.level / target);
  // As many as the decay so far predicts, with a tenth to spare.
  if (!tail.steepens || !steps_.empty()) return 1.1 * fall / (tail.decay + 1e-3);
  // The coefficients of a wave go as a^j / j!, whose rate of decay gains the logarithm of j.
  double more = 0;
  for (double fallen = 0; fallen < fall; ++more)
    fallen += tail.decay + std::log((n + more) / (0.85 * n));
  return more;
}

int AxisSearch::most_n(const Decision& next) const {
  double points = goal_.effort().points_in_a_cell;
  for (std::size_t other = 0; other < max_axes; ++other)
    points /= other == axis_ ? 1 : next.n[other] + 1;
  return std::min({goal_.effort().n, static_cast<int>(points), ceiling_,
                   has_split_ ? std::max(3 * modest_n_, goal_.first_n[axis_]) : ceiling_});
}

const AxisSearch::Step* AxisSearch::last_step() const {
  const std::vector<Step>& earlier = steps_.empty() ? cuts_ : steps_;
  return earlier.empty() ? nullptr : &earlier.back();
}

// Close to the goal, or less close and gaining slowly: the estimate can tell if more is needed.
bool AxisSearch::is_nearly_there(const Step& now, double target) const {
  if (target < goal_.tail_target()) return false;
  if (goal_.accuracy.is_required && now.level < 2.5 * target) return true;
  const Step* last = last_step();
  return last != nullptr && now.level < goal_.reachable() / 2 &&
         std::log(last->level / now.level) < (steps_.empty() ? 1.5 : 0.15 * (now.n - last->n));
}

// A small tail that more nodes made larger, or that cuts only spread, is round-off that the
// equation has amplified.
bool AxisSearch::is_noise(const Step& now, double round_off) const {
  const bool has_many_digits = round_off < 1e-20;
  const double small =
      has_many_digits ? largest_noise : std::min(largest_noise, most_amplification * round_off);
  // A table's noise is no part of the solution either.
  const Step* last = last_step();
  if (last != nullptr && now.level < 30 * goal_.input_error && now.level > last->level / 4)
    return true;
  if (!steps_.empty()) {
    const Step& before = steps_.back();
    return now.n > before.n && now.level > before.level && before.level < small;
  }
  return !cuts_.empty() && now.n == cuts_.back().n && now.level < small &&
         now.level > cuts_.back().level / 2 &&
         now.short_intervals > std::max<std::size_t>(cuts_.back().short_intervals, 4);
}

// Algebraic convergence, at a rate that would not reach the goal on any grid within reason.
bool AxisSearch::nodes_have_stalled(const Step& now, const Tail& worst, double target,
                                    Decision& next) {
  if (steps_.empty() || now.n > distinct_grids * steps_.back().n) steps_.push_back(now);
  if (steps_.size() < 3 || steps_.back().n < sure_of_an_order || !worst.falls_early) return false;
  const auto order = [&](std::size_t k) {
    return std::log(steps_[k - 1].level / steps_[k].level) /
           std::log(static_cast<double>(steps_[k].n) / steps_[k - 1].n);
  };
  const double earlier = order(steps_.size() - 2);
  const double later = order(steps_.size() - 1);
  const double needed =
      steps_.back().n * std::pow(steps_.back().level / target, 1 / std::max(earlier, later));
  const bool has_set_in = std::min(earlier, later) >= 1.2;
  const bool speeds_up = later > 1.3 * earlier + 0.5;
  if (!has_set_in || speeds_up || needed < 1.5 * most_n(next)) return false;
  next.obstacle =
      std::string("the solution ") +
      (axis_ == time_axis && goal_.degenerates() ? "is not smooth" : "converges slowly") + " in " +
      goal_.keys[axis_] + ": up to n = " + std::to_string(now.n) +
      " its coefficients fall only as n^-" + brief(later) +
      (axis_ == time_axis ? "; a time map or slabs may help" : "");
  return true;
}

// A kink that moves is in more intervals after every cut, and cuts gain on it only slowly.
bool AxisSearch::cuts_have_stalled(const Step& now, const Tail& worst, double target,
                                   Decision& next) const {
  const auto earlier = std::find_if(cuts_.rbegin(), cuts_.rend(), [&](const Step& step) {
    return 4 * step.short_intervals <= now.short_intervals;
  });
  if (earlier == cuts_.rend() || now.short_intervals < 8 || !worst.slow) return false;
  const auto count = static_cast<double>(now.short_intervals);
  const double order = std::log(earlier->level / now.level) /
                       std::log(count / static_cast<double>(earlier->short_intervals));
  if (order > 0.3 && count * std::pow(now.level / target, 1 / order) < most_rough_intervals)
    return false;
  // A smooth front looks like a jump until it is resolved.
  if (!goal_.may_be_rough()) return false;
  next.obstacle = "a kink or a jump moves across the grid, and no mesh resolves that";
  return true;
}

// Cuts toward a degenerate end of time have gained nothing in the last slab.
bool AxisSearch::finds_singular_end(std::span<const Tail> tails, const Step& now,
                                    double target) const {
  const Tail& last = tails.back();
  return axis_ == time_axis && !ends_singular_ && !cuts_.empty() && steps_.empty() &&
         cuts_.back().n == now.n && !last.at_round_off && last.level > target && last.slow &&
         now.last_level > cuts_.back().last_level / 2 && cuts_.back().last_level > target &&
         goal_.degenerates();
}

bool AxisSearch::cuts_pay(const Solved& solved, const Tail& worst, double needed) const {
  const int n = solved.n[axis_];
  if (is_postponed_) return false;
  if (has_cheap_slabs())
    return needed > std::max(n_of_cheap_slabs, after_a_cut * n) * (has_split_ ? 1 : after_a_cut);
  // On a line, a cut costs no more than nodes do.
  if (goal_.is_on_a_line() && !has_split_ && worst.level > 0.03 && needed > 20 * n) return true;
  if (n < modest_n_) return false;
  if (has_split_) return needed > after_a_cut * modest_n_ || worst.slow;
  // Where a solve is costly already, its cost goes as a high power of n.
  const bool is_costly = axis_ == time_axis && solved.seconds > costly_seconds;
  // Domains of an evolution are joined at every node in time, which costs far more than a large n.
  // But that loses digits.
  const bool affords_large_n =
      axis_ != time_axis && goal_.first_n[time_axis] > 0 && goal_.reachable() >= 1e-9;
  const double roomy = std::max((is_costly         ? after_a_cut
                                 : affords_large_n ? 3 * before_the_first_cut
                                                   : before_the_first_cut) *
                                    modest_n_,
                                2.0 * goal_.first_n[axis_]);
  return needed > roomy && (is_costly || n >= 2 * modest_n_);
}

void AxisSearch::split(std::span<const Tail> tails, const std::vector<double>& needed,
                       const Step& now, Decision& next) {
  if (!has_split_)
    next.n[axis_] = std::max(has_cheap_slabs() ? 0 : modest_n_, goal_.first_n[axis_]);
  const double n = next.n[axis_];
  std::vector<int>& pieces = next.pieces[axis_] = std::vector<int>(tails.size(), 1);
  for (std::size_t k = 0; k < tails.size(); ++k) {
    const bool is_far = tails[k].level > 0.01;
    const double most = has_split_ ? (is_far ? 4 : 2) : has_cheap_slabs() ? most_cheap_pieces : 8;
    if (needed[k] > 0)
      pieces[k] = static_cast<int>(
          std::bit_ceil(static_cast<unsigned>(std::clamp(needed[k] / n, 2.0, most))));
  }
  // Slabs share their work only while they are equal.
  if (has_cheap_slabs() && 2 * now.short_intervals > tails.size())
    std::ranges::fill(pieces, std::ranges::max(pieces));
  pending_cut_ = now;
}

bool AxisSearch::refine(const Solved& solved, std::span<const Tail> tails, double target,
                        Decision& next) {
  const Tail worst = worst_of(tails);
  if (!can_refine() || noisy_ || worst.at_round_off || worst.level <= target) return false;
  const int n = solved.n[axis_];
  const double round_off = solved.precision.round_off();
  Step now{n, worst.level, 0, tails.back().level};
  const double lowest = std::max(target, round_off);
  const double more_for_worst = more_for(worst, n, lowest);
  std::vector<double> needed(tails.size());
  for (std::size_t k = 0; k < tails.size(); ++k) {
    if (tails[k].at_round_off || tails[k].level <= target) continue;
    needed[k] = n + more_for(tails[k], n, lowest);
    ++now.short_intervals;
  }
  if ((noisy_ = is_noise(now, round_off)) || is_nearly_there(now, target)) return false;
  if (finds_singular_end(tails, now, target)) {
    ends_singular_ = true;
    return refine(solved, tails.first(tails.size() - 1), target, next);
  }

  if (n >= most_n(next) && n < ceiling_ && !has_split_) {
    next.obstacle =
        setting(solved) + " is as far as the engine goes by itself; set it to go further";
  }
  const bool nodes_run_out = n >= most_n(next) || nodes_have_stalled(now, worst, target, next);
  const double most_needed = std::ranges::max(needed);
  if (can_split_ && (nodes_run_out || cuts_pay(solved, worst, most_needed))) {
    if ((exhausted_ =
             cuts_.size() >= most_rounds_of_cuts || cuts_have_stalled(now, worst, target, next)))
      return false;
    is_tentative_ = !has_split_ && axis_ != time_axis;
    if (is_tentative_) {
      const double least = nodes_run_out ? goal_.effort().solver_seconds / 15 : tentative_seconds;
      next.most_seconds =
          std::min(next.most_seconds, std::max(least, tentative_factor * solved.seconds));
    }
    split(tails, needed, now, next);
    return true;
  }
  if ((exhausted_ = nodes_run_out)) return false;
  const double more = std::clamp(has_split_ ? most_needed - n : more_for_worst, n / 10.0, n + 2.0);
  next.n[axis_] = std::min(most_n(next), n + 2 + static_cast<int>(more));
  return true;
}

bool AxisSearch::double_n(const Solved& solved, Decision& next) {
  if (!can_refine() || solved.n[axis_] >= most_n(next)) return false;
  next.n[axis_] = std::min(most_n(next), 2 * solved.n[axis_] + 1);
  steps_.clear();
  return true;
}

void AxisSearch::accept(const Decision& asked) {
  if (!asked.splits(axis_)) return;
  has_split_ = true;
  steps_.clear();
  if (asked.pieces[axis_].empty() || !pending_cut_) {
    cuts_.clear();
  } else {
    cuts_.push_back(*pending_cut_);
  }
}

void AxisSearch::reject(const Decision& asked, const Solved* last, const Failed& failure) {
  if (failure.kind == Failed::cannot_cut) {
    can_split_ &= !failure.axes[axis_];
  } else if (!asked.splits(axis_)) {
    const bool only_a_trial = asked.most_seconds < goal_.effort().solver_seconds;
    if (last != nullptr && asked.n[axis_] > last->n[axis_] && !only_a_trial)
      ceiling_ = last->n[axis_];
  } else if (is_tentative_ && !asked.pieces[axis_].empty()) {
    can_split_ = !std::exchange(is_postponed_, true);
  } else if (asked.most_seconds >= goal_.effort().solver_seconds) {
    can_split_ = false;
    exhausted_ |= has_split_ && !asked.pieces[axis_].empty();
  }
}

void AxisSearch::forget_noise() {
  noisy_ = false;
  steps_.clear();
  cuts_.clear();
}

}  // namespace spinfinity
