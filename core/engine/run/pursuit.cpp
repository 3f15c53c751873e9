#include "engine/run/pursuit.hpp"

#include <spdlog/spdlog.h>

#include <algorithm>

#include "engine/diagnostics/inputs.hpp"
#include "foundation/support/limits.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

// How far the engine goes on its own: further for a tolerance that the user set.
struct Effort {
  int n;
  double points, solver_seconds;
};
constexpr Effort by_default{512, 70'000, 3};
constexpr Effort for_a_tolerance{2048, 300'000, 30};

// The error is some ten times the last coefficients, and the estimate twice the error.
constexpr double tail_margin = 40;
constexpr double no_digit_right = 0.3;
// With many data sets, the grid is chosen on the first few.
constexpr std::size_t pilot_sets = 2;

}  // namespace

Pursuit::Pursuit(System system, const Accuracy& accuracy, double input_error,
                 const Resources& resources)
    : system_(std::move(system)),
      accuracy_(accuracy),
      input_error_(input_error),
      resources_(resources) {
  const Problem& problem = *system_.problem;
  free_ = {problem.time && !problem.time->n_is_fixed, problem.space && !problem.space->n_is_fixed};
  next_.n = {problem.time ? problem.time->n : 0, problem.space ? problem.space->n : 0};
  // On a line, long double costs next to nothing.
  const bool on_a_line = !problem.time || !problem.space;
  next_.precision = {accuracy.first_digits(),
                     accuracy.extended.value_or(on_a_line && accuracy.goal < 1e-9)};
  next_.any_solver = is_adaptive();
  if (is_adaptive()) next_.most_sets = pilot_sets;
  goal_ = std::max({accuracy.goal, 2 * input_error,
                    10 * storage_round_off(accuracy.digits.value_or(limits::digits))});
  tail_goal_ = goal_ / tail_margin;
}

std::string Pursuit::key(std::size_t axis) const {
  return std::string(axis == 0 ? "time" : "space") + ".n = " + std::to_string(solved_.n[axis]);
}

int Pursuit::most_n(std::size_t axis) const {
  const Effort& effort = accuracy_.is_required ? for_a_tolerance : by_default;
  return std::min(effort.n, static_cast<int>(effort.points / (next_.n[1 - axis] + 1)));
}

void Pursuit::plan() {
  next_.plan_only = true;
  next_.any_solver = false;
  next_.most_sets = system_.problem->sets;
  solved_ = march(system_, next_, resources_);
}

void Pursuit::attempt(const Attempt& next) {
  solved_ = march(system_, next, resources_);
  tails_.clear();
  if (is_adaptive()) tails_ = tails_of(system_, solved_);
}

bool Pursuit::try_attempt(const Attempt& next) {
  Attempt bounded = next;
  bounded.most_seconds = (accuracy_.is_required ? for_a_tolerance : by_default).solver_seconds;
  try {
    attempt(bounded);
    return true;
  } catch (const TooCostly&) {
    obstacle_ = "a finer grid would take long; set time.n or space.n to have one";
  } catch (const Error& error) {
    if (error.status() != Status::numerical && error.status() != Status::system) throw;
    obstacle_ = std::string("a finer solve fails (") + error.what() + ")";
    if (error.status() == Status::numerical && system_.problem->time)
      obstacle_ += "; if the solution grows fast, time.slabs helps";
  }
  exhausted_ = {true, true};
  next_.n = solved_.n;
  next_.precision = solved_.precision;
  return false;
}

void Pursuit::solve() {
  if (solved_.slabs.empty()) {
    attempt(next_);
  } else {
    try_attempt(next_);
  }
  while (is_adaptive()) {
    while (grow() && try_attempt(next_)) {
    }
    if (solved_.sets == system_.problem->sets) break;
    next_.most_sets = system_.problem->sets;
    attempt(next_);
  }
  // The search took the cheapest solver. The answer must come from the one that the user named.
  if (is_adaptive() && !is_automatic(system_.problem->solver)) {
    Attempt last = next_;
    last.any_solver = false;
    attempt(last);
  }
}

bool Pursuit::last_slab_is_singular() const {
  const Tail& last = tails_.back()[0];
  if (tails_.size() < 2 || system_.problem->crowds_the_end() || !last.slow ||
      solved_.n[0] < (accuracy_.is_required ? 48 : 0))
    return false;
  return std::all_of(tails_.begin(), tails_.end() - 1,
                     [&](const auto& slab) { return 100 * slab[0].level < last.level; }) &&
         last.level > 1e3 * goal_;
}

Tail Pursuit::tail(std::size_t axis) const {
  Tail worst;
  for (std::size_t slab = 0; slab < tails_.size() - (last_slab_is_singular() ? 1 : 0); ++slab) {
    const Tail& found = tails_[slab][axis];
    if (std::pair(!found.at_round_off, found.level) > std::pair(!worst.at_round_off, worst.level))
      worst = found;
  }
  worst.at_round_off |= noisy_[axis];
  return worst;
}

// Algebraic convergence, at a rate that would not reach the goal on any grid within reason.
bool Pursuit::has_stalled(std::size_t axis) {
  std::vector<Step>& steps = history_[axis];
  if (steps.empty() || solved_.n[axis] > 1.4 * steps.back().n)
    steps.push_back({solved_.n[axis], tail(axis).level});
  if (steps.size() < 3 || steps.back().n < 64 || !tail(axis).falls_early) return false;
  const auto order = [&](std::size_t k) {
    return std::log(steps[k - 1].level / steps[k].level) /
           std::log(static_cast<double>(steps[k].n) / steps[k - 1].n);
  };
  const double earlier = order(steps.size() - 2);
  const double later = order(steps.size() - 1);
  const double needed =
      steps.back().n * std::pow(steps.back().level / tail_goal_, 1 / std::max(earlier, later));
  if (std::min(earlier, later) < 1.2 || later > 1.3 * earlier + 0.5 || needed < 1.5 * most_n(axis))
    return false;
  obstacle_ = "the solution is not smooth in " + std::string(axis == 0 ? "time" : "space") +
              ": at " + key(axis) + " its coefficients fall only as n^-" + brief(later) +
              (axis == 0 ? "; a time map or slabs may help" : "");
  return true;
}

bool Pursuit::grow() {
  spdlog::debug("{}: n = {} x {}, {} digits, tails {:.1e} and {:.1e}", system_.problem->name,
                solved_.n[0], solved_.n[1], solved_.precision.digits, tail(0).level, tail(1).level);
  bool grew = false;
  for (std::size_t axis = 0; axis < 2; ++axis) {
    const Tail end = tail(axis);
    if (!free_[axis] || exhausted_[axis] || end.at_round_off || end.level <= tail_goal_) continue;
    const int n = solved_.n[axis];
    // A small tail that more nodes made larger is round-off, amplified by the equation.
    noisy_[axis] =
        !history_[axis].empty() && n > history_[axis].back().n &&
        end.level > history_[axis].back().level &&
        history_[axis].back().level < std::min(1e-6, 1e12 * solved_.precision.round_off());
    if (noisy_[axis]) continue;
    if (n >= most_n(axis))
      obstacle_ = key(axis) + " is as far as the engine goes by itself; set it to go further";
    exhausted_[axis] = n >= most_n(axis) || has_stalled(axis);
    if (exhausted_[axis]) continue;
    const double wanted = std::max(tail_goal_, solved_.precision.round_off());
    const double more = 1.1 * std::log(end.level / wanted) / (end.decay + 1e-3);
    next_.n[axis] =
        std::min(most_n(axis), n + 2 + static_cast<int>(std::clamp(more, n / 10.0, n + 2.0)));
    grew = true;
  }
  return grew;
}

bool Pursuit::verify() {
  if (tails_.empty()) tails_ = tails_of(system_, solved_);
  estimate_ = estimate_error(system_, solved_, tails_, resources_, input_error_, goal_);
  const bool singular = last_slab_is_singular();
  const double error = largest(estimate_.slabs.data(), estimate_.slabs.size() - (singular ? 1 : 0));
  spdlog::debug("{}: the error is about {:.1e}", system_.problem->name, error);
  rounds_without_gain_ = error < best_error_ / 2 || largest(estimate_.unseen.data(), 2) > goal_
                             ? 0
                             : rounds_without_gain_ + 1;
  best_error_ = std::min(best_error_, error);
  if (error > goal_ && find_remedy(error)) return false;

  if (estimate_.overall() <= accuracy_.goal) {
    obstacle_.clear();
  } else if (singular && error <= goal_) {
    obstacle_ =
        "the solution is singular at the end of time, which spoils the last slab; before it the "
        "error is " +
        brief(error);
  } else if (obstacle_.empty()) {
    obstacle_ =
        input_error_ > accuracy_.goal / 100
            ? "a table or a plugin's function is good only to " + brief(input_error_)
            : "round-off at " + std::to_string(solved_.precision.digits) + " digits" +
                  (is_adaptive() ? "; raise accuracy.digits"
                                 : ", or the grid's error amplified; raise accuracy.digits or n");
  }
  // The user may ask for a coarse grid, but the engine must not pass off noise as its best effort.
  if (is_adaptive() && !accuracy_.is_required && error > no_digit_right) {
    std::string message = system_.problem->name +
                          ": the solution does not converge (the estimated error is " +
                          brief(error) + "): " + obstacle_;
    for (const std::string& sentence : rough_inputs(*system_.problem)) message += "\n  " + sentence;
    throw Error(Status::numerical, message);
  }
  return true;
}

bool Pursuit::find_remedy(double error) {
  for (std::size_t axis = 0; axis < 2; ++axis) {
    const bool missed = estimate_.unseen[axis] > goal_ / 4;
    if (missed && free_[axis] && !exhausted_[axis] && solved_.n[axis] < most_n(axis)) {
      next_.n[axis] = std::min(most_n(axis), 2 * solved_.n[axis] + 1);
      history_[axis].clear();
      return true;
    }
    const bool harmless =
        tail(axis).level <= std::max(goal_, free_[axis] || error > 1e-4 ? 0 : error / 100);
    if (!missed && (tail(axis).at_round_off || harmless)) continue;
    if (!free_[axis]) obstacle_ = key(axis) + " is too coarse";
    if (missed) obstacle_ = "the data have features that " + key(axis) + " misses";
    if (missed || !free_[axis] || exhausted_[axis]) return false;
  }
  if (rounds_without_gain_ >= 3) return false;

  // The equation amplifies what the tails leave out, so they must fall further.
  for (std::size_t axis = 0; axis < 2; ++axis) {
    if (!tail(axis).at_round_off)
      tail_goal_ = std::min(tail_goal_, tail(axis).level * goal_ / error / 4);
  }
  if (is_adaptive() && grow()) return true;
  if (raise_precision(error)) return true;
  for (std::size_t axis = 0; axis < 2; ++axis) {
    if (!free_[axis] &&
        tail(axis).level > std::max(error / 1e4, 100 * solved_.precision.round_off()))
      obstacle_ = key(axis) + " is too coarse";
  }
  return false;
}

bool Pursuit::raise_precision(double error) {
  Precision& precision = next_.precision;
  noisy_ = {};
  history_ = {};
  if (precision.digits == 16 && !precision.extended && accuracy_.extended.value_or(true)) {
    precision.extended = true;
    return true;
  }
  if (!accuracy_.is_required || accuracy_.digits || precision.digits == limits::digits)
    return false;
  precision = {
      std::min(limits::digits, precision.digits + 4 + static_cast<int>(std::log10(error / goal_))),
      false};
  return true;
}

}  // namespace spinfinity
