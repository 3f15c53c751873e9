#include "engine/accuracy/adaptive_solve.hpp"

#include <spdlog/spdlog.h>

#include <algorithm>

#include "engine/accuracy/blow_up.hpp"
#include "engine/accuracy/finishing.hpp"
#include "engine/accuracy/growth.hpp"
#include "engine/accuracy/implied_rows.hpp"
#include "engine/accuracy/inputs.hpp"
#include "engine/accuracy/layers.hpp"
#include "engine/accuracy/splitting.hpp"
#include "engine/accuracy/unseen.hpp"
#include "foundation/support/limits.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

// The grid is chosen on so many of the data sets.
constexpr std::size_t pilot_sets = 2;
// More growth than this within a slab costs digits, though the nodes follow it.
constexpr double harmless_growth = 10;
// A mode grows by e^8 at most between two of the cuts that follow it.
constexpr std::size_t digits_for_a_cut = 3, most_digits_of_growth = 48;
constexpr int most_shortenings = 16;
// With more values in a cell, a non-linear evolution is first solved on half the grid.
constexpr double many_values = 2000;
// Above these errors it looks for a blow-up: on a grid that the engine chose, and on a given one.
constexpr double suspect_error = 1e-4, suspect_error_on_a_given_grid = 0.03;
// A cell costs as much as so many values, however small it is, and a Big as so many doubles.
constexpr double values_for_a_cell = 300, values_for_a_big = 10;

// The table must have no options, since the search solves without them.
bool is_by_named_solver(const Value& table, const SolverUse& use) {
  return table.size() == 1 && !use.changed &&
         use.plugins[0]->name == lower_case(table.at("plugin").text());
}

}  // namespace

AdaptiveSolve::AdaptiveSolve(const Model& model, const Accuracy& accuracy,
                             const Resources& resources, std::shared_ptr<const Approximation> guess)
    : stated_(std::make_shared<const System>(lower(model))),
      system_(stated_),
      goal_(std::make_unique<const Goal>(goal_for(*stated_, accuracy))),
      resources_(resources),
      next_(decide(*goal_, history_)),
      sets_(goal_->is_adaptive() ? std::min(pilot_sets, model.sets) : model.sets),
      guess_(std::move(guess)) {
  if (system_->heals) mend(corner_cuts(*system_));
}

// The search takes the cheapest solver.
Request AdaptiveSolve::request() const {
  return {.n = next_.n,
          .precision = next_.precision,
          .solver = {.any_solver = goal_->is_adaptive(),
                     .most_seconds = next_.most_seconds,
                     .enough = goal_->enough_residual()},
          .most_sets = sets_,
          .start = start_,
          .guess = guess_};
}

void AdaptiveSolve::plan() {
  expansion_ = choose_method(system())->solve(
      {.n = next_.n, .precision = next_.precision, .plan_only = true}, resources_);
}

const Tails& AdaptiveSolve::tails() const {
  const auto is_solve = [](const auto& event) { return std::holds_alternative<Solved>(event); };
  return std::get<Solved>(*std::find_if(history_.rbegin(), history_.rend(), is_solve)).tails;
}

void AdaptiveSolve::record(History::value_type event) {
  if (const Failed* failure = std::get_if<Failed>(&event))
    spdlog::debug("{}: no solve: {}", model().name, failure->reason);
  history_.push_back(std::move(event));
  next_ = decide(*goal_, history_);
  if (next_.action != Decision::fail) return;
  if (first_failure_) std::rethrow_exception(first_failure_);
  throw Error(Status::numerical, model().name + ": " + std::get<Failed>(history_.back()).reason);
}

bool AdaptiveSolve::mend(Cuts cuts) {
  Missed missed{};
  for (std::size_t axis = 0; axis < max_axes; ++axis)
    missed.axes[axis] = next_.may_split[axis] && !cuts[axis].empty();
  if (missed.axes == PerAxis<bool>{}) return false;
  mending_ = std::move(cuts);
  record(missed);
  return true;
}

std::variant<Refinement, Failed> AdaptiveSolve::refinement_asked() const {
  Refinement refinement = refinement_;
  for (const Axis& axis : model().axes) {
    AxisCuts& own = refinement[axis.index];
    if (next_.mends[axis.index]) add_cuts(mending_[axis.index], own);
    if (next_.pieces[axis.index].empty()) continue;
    const std::optional<double> singular =
        split_axis(system(), *goal_, expansion_, tails(), axis, next_, own);
    if (!singular) continue;
    Failed failure{"the solution is singular near " + axis.name + " = " + brief(*singular),
                   Failed::cannot_cut};
    failure.axes[axis.index] = true;
    return failure;
  }
  if (next_.pieces_of_each_slab > 1 && !next_.mends[time_axis] && next_.pieces[time_axis].empty())
    add_cuts(even_cuts(system(), next_.pieces_of_each_slab), refinement[time_axis]);
  return refinement;
}

void AdaptiveSolve::shorten_slabs(const Diverged& failure, std::shared_ptr<const System>& system,
                                  Refinement& refinement) {
  if (!failure.slab || ++shortenings_ > most_shortenings) throw failure;
  // The series of a slab then reaches the goal with about twice the degree.
  const double tail = std::clamp(std::pow(goal_->tail_target(), 0.55), 1e-9, 1e-5);
  const TrialMarch trial = march_to_the_end(*system, request(), resources_, tail);
  for (const Axis& axis : model().space()) {
    if (trial.n[axis.index] > next_.n[axis.index] && axis.n_is_fixed) {
      throw Error(Status::numerical, axis.settings.at("n").origin,
                  "Newton's method does not get to the end of time on this grid, but does with " +
                      axis.key + ".n = " + std::to_string(trial.n[axis.index]));
    }
    next_.n[axis.index] = trial.n[axis.index];
  }
  std::vector<double> positions;
  for (const TrialMarch::Step& step : trial.steps) positions.push_back(step.time);
  if (positions.size() == system->mesh.slabs.size())
    cut_evenly(*system, *failure.slab, 2, positions);
  std::ranges::copy(cuts_at(*system, time_axis, std::move(positions)),
                    std::back_inserter(refinement[time_axis].cuts));
  system = std::make_shared<const System>(with_slabs(*system, refinement[time_axis]));
  start_ = trial.solution;
  newton_.emplace_back(trial.n, trial.newton);
  spdlog::debug("{}: Newton's method takes {}", model().name,
                counted(system->mesh.slabs.size(), "slab"));
}

void AdaptiveSolve::note_divergence(const Diverged& failure) {
  first_failure_ = std::make_exception_ptr(Error(
      Status::numerical, model().name + ": " + failure.what() +
                             (expansion_.cells.empty()
                                  ? ""
                                  : " on a finer grid, so that of the coarser one is no true one") +
                             ". There may be none; if there is, give a closer one in [guess]"));
  record(Failed{failure.what(), Failed::diverged});
}

// Newton's first steps cost far less there. If they fail, the true solve finds out why.
void AdaptiveSolve::start_on_half_the_grid(const System& system) try {
  Request half{.n = next_.n, .solver = {.any_solver = true, .enough = 1e-6}, .most_sets = sets_};
  for (int& n : half.n) n = std::min(n, std::max(n / 2, 8));
  const Expansion found = choose_method(system)->solve(half, resources_);
  start_ = std::make_shared<const Approximation>(system, found);
  newton_.emplace_back(found.n, found.newton);
} catch (const NotFinite&) {
  return;
} catch (const Error& error) {
  if (error.status() == Status::interrupted) throw;
}

void AdaptiveSolve::solve_on(Refinement refinement) {
  double cells = 1;
  double points = static_cast<double>(sets_ * system().form.components() * model().fields.size());
  bool splits = false;
  bool splits_space = false;
  for (const Axis& axis : model().axes) {
    const std::size_t count =
        stated().mesh.intervals[axis.index].size() + refinement[axis.index].cuts.size();
    if (static_cast<int>(count) > (axis.role == Role::time ? limits::slabs : limits::domains))
      throw TooCostly{};
    cells *= static_cast<double>(count);
    points *= next_.n[axis.index] + 1;
    splits |= next_.splits(axis.index);
    splits_space |= axis.role == Role::space && next_.splits(axis.index);
  }
  const double values =
      cells * (values_for_a_cell + points * (next_.precision.digits > 16 ? values_for_a_big : 1));
  if ((splits || system_ != stated_) && sets_ <= pilot_sets && values > goal_->effort().values)
    throw TooCostly{};

  std::shared_ptr<const System> next =
      !splits ? system_
              : std::make_shared<const System>(splits_space
                                                   ? lower(model(), refinement)
                                                   : with_slabs(system(), refinement[time_axis]));
  if (next->is_nonlinear() && model().time() != nullptr && !start_ && !guess_ &&
      points > many_values)
    start_on_half_the_grid(*next);
  for (bool is_solved = false; !is_solved;) {
    try {
      expansion_ = choose_method(*next)->solve(request(), resources_);
      is_solved = true;
    } catch (const Diverged& failure) {
      shorten_slabs(failure, next, refinement);
    }
  }
  system_ = next;
  refinement_ = std::move(refinement);
  if (system().is_nonlinear()) start_ = std::make_shared<const Approximation>(system(), expansion_);
  if (expansion_.newton.steps > 0) newton_.emplace_back(expansion_.n, expansion_.newton);
  // On a given grid the next step is the estimate, whatever the tails, so they can wait for it.
  if (!goal_->is_adaptive()) {
    next_.action = Decision::estimate;
    return;
  }
  record(Solved{expansion_.n, expansion_.precision, tails_of(system(), expansion_),
                expansion_.solver.seconds});
  for (const Axis& axis : model().axes) {
    const std::vector<Tail>& along = tails().intervals[axis.index];
    spdlog::debug("{}: {} has n = {} in {}, and a tail of {:.1e}", model().name, axis.name,
                  expansion_.n[axis.index], counted(along.size(), "interval"),
                  std::ranges::max(along, {}, &Tail::level).level);
  }
}

void AdaptiveSolve::attempt() {
  const auto cannot_cut = [&] {
    Failed failure{"", Failed::cannot_cut};
    for (std::size_t axis = 0; axis < max_axes; ++axis) failure.axes[axis] = next_.splits(axis);
    // A run must not be refused for the engine's own cuts. Without any, the error stands.
    if (failure.axes == PerAxis<bool>{}) throw;
    return failure;
  };
  std::optional<Failed> failure;
  try {
    std::variant<Refinement, Failed> asked = refinement_asked();
    if (const Refinement* refinement = std::get_if<Refinement>(&asked))
      return solve_on(*refinement);
    failure = std::get<Failed>(std::move(asked));
  } catch (const TooCostly&) {
    failure = {std::string("a finer grid would take long; set ") +
               (goal_->accuracy.is_required ? "" : "accuracy.tolerance, ") +
               "time.n or space.n to have one"};
  } catch (const BlowUp&) {
    throw;
  } catch (const Diverged& error) {
    return note_divergence(error);
  } catch (const NotFinite&) {
    failure = cannot_cut();
  } catch (const Error& error) {
    if (error.status() == Status::bad_input) {
      failure = cannot_cut();
    } else if (error.status() != Status::numerical && error.status() != Status::system) {
      throw;
    } else {
      const bool is_singular = dynamic_cast<const IllConditioned*>(&error) != nullptr;
      if (!first_failure_)
        first_failure_ = std::make_exception_ptr(Error(
            error.status(), error.what() + (is_singular ? hint_about_inner_rows(model()) : "")));
      failure = {std::string("a finer solve fails (") + error.what() + ")",
                 is_singular ? Failed::ill_conditioned : Failed::broke_down};
    }
  }
  record(std::move(*failure));
}

void AdaptiveSolve::solve() {
  const double digits = -std::log(goal_->reachable());
  while (next_.action == Decision::solve || sets_ < model().sets) {
    if (next_.action != Decision::solve) {
      sets_ = model().sets;
      next_.most_seconds = HUGE_VAL;
    } else if (goal_->is_adaptive() && !expansion_.cells.empty()) {
      resources_.monitor.report("refining",
                                std::clamp(-std::log(tails().worst_level()) / digits, 0.0, 0.99));
    }
    attempt();
  }
  // The answer must come from the solver that the user named.
  if (goal_->is_adaptive() && !goal_->has_any_solver &&
      !is_by_named_solver(model().solver, expansion_.solver)) {
    Request last = request();
    last.solver = {.enough = last.solver.enough};
    expansion_ = choose_method(system())->solve(last, resources_);
  }
}

bool AdaptiveSolve::measure_error(const PerAxis<double>& unseen) try {
  estimate_ = estimate_error(system(), *choose_method(system()), expansion_, tails(), resources_,
                             unseen, goal_->reachable(), 16 + digits_of_growth_, request());
  return true;
} catch (const IllConditioned& error) {
  first_failure_ = std::make_exception_ptr(
      Error(Status::numerical, error.what() + hint_about_inner_rows(model())));
  record(Failed{error.what(), Failed::ill_conditioned});
  return false;
} catch (const Diverged& failure) {
  if (failure.slab) {
    shorten_slabs(failure, system_, refinement_);
    record(Missed{});
  } else {
    note_divergence(failure);
  }
  return false;
}

bool AdaptiveSolve::verify() {
  if (!goal_->accuracy.is_estimated) {
    estimate_ = no_estimate(system(), expansion_);
    return true;
  }
  if (!goal_->is_adaptive())
    record(Solved{expansion_.n, expansion_.precision, tails_of(system(), expansion_)});
  const double target = goal_->reachable();
  Unseen unseen = find_unseen(system(), expansion_, target / 4);
  const Growth growth = find_growth(system(), expansion_, start_, resources_,
                                    std::max<double>(expansion_.n[time_axis], harmless_growth));
  if (growth.is_too_fast)
    std::tie(unseen.effects[time_axis], unseen.cuts[time_axis]) = std::pair(1, growth.cuts);
  for (const Axis& axis : model().space()) {
    const auto domains = static_cast<double>(system().mesh.intervals[axis.index].size());
    if (!axis.n_is_fixed && domains * expansion_.n[axis.index] < growth.nodes_needed)
      unseen.effects[axis.index] = 1;
  }
  digits_of_growth_ = std::max(
      digits_of_growth_,
      static_cast<int>(std::min(digits_for_a_cut * growth.cuts.size(), most_digits_of_growth)));
  if (mend(std::move(unseen.cuts))) return false;
  if (!measure_error(unseen.effects)) return false;
  spdlog::debug("{}: at {} digits, the error is about {:.1e}", model().name,
                expansion_.precision.digits, estimate_.overall());
  if (estimate_.overall() > target && next_.may_split[time_axis] &&
      mend({find_growth(system(), expansion_, start_, resources_, harmless_growth).cuts})) {
    return false;
  }
  record(Estimated{estimate_.slabs, estimate_.unseen,
                   model().sets == 1 ? estimate_.own_errors().second : 0, growth.is_too_fast});
  if (next_.action != Decision::stop) return false;
  if (system().is_nonlinear() && model().time() != nullptr && model().scalars.empty() &&
      estimate_.overall() >
          (goal_->is_adaptive() ? std::max(suspect_error, target) : suspect_error_on_a_given_grid))
    require_no_blow_up(system(), request(), resources_);
  require_some_digit();
  require_rows_hold(model(), expansion_, estimate_);
  return true;
}

std::string AdaptiveSolve::obstacle() const {
  if (next_.obstacle.empty() || estimate_.unbounded.empty()) return next_.obstacle;
  std::vector<std::string> names;
  for (const std::size_t field : estimate_.unbounded) names.push_back(model().fields[field].name);
  const Axis& time = *model().time();
  return join(names) + (names.size() > 1 ? " are" : " is") + " unbounded at " + time.name + " = " +
         shortest(constant_value<double>(model().graph, time.end)) +
         (expansion_.nodes[time_axis][0].back() == 1
              ? ", where the time basis must then have no node; "
              : "; ") +
         next_.obstacle;
}

// The user may ask for a coarse grid, but the engine must not pass off noise as its best effort.
void AdaptiveSolve::require_some_digit() const {
  if (!goal_->is_adaptive() || goal_->accuracy.is_required || next_.error <= no_digit_right) return;
  // What jumps at a corner may leave another field good.
  if (estimate_.own_errors().first < no_digit_right / 3 &&
      (!system().corners.empty() || !mild_corners(stated()).empty())) {
    return;
  }
  throw Error(Status::numerical, model().name +
                                     ": the solution does not converge (the estimated error is " +
                                     brief(next_.error) + "): " + obstacle() +
                                     causes_in_the_inputs(model(), stated()));
}

void AdaptiveSolve::finish() {
  if (model().inherited_error > 0) estimate_.add(model().inherited_error);
  const PrecisionScope scope(working_bits(expansion_.precision.digits));
  zero_insignificant_scalars(system(), estimate_, goal_->accuracy.is_estimated, expansion_);
  to_true_units(system(), estimate_, expansion_);
}

}  // namespace spinfinity
