#include "engine/accuracy/adaptive_solve.hpp"

#include <spdlog/spdlog.h>

#include <algorithm>

#include "engine/accuracy/inputs.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

constexpr double no_digit_right = 0.3;
constexpr std::size_t pilot_sets = 2;
// A row is broken if it is off by so many times the error.
constexpr double beyond_the_error = 100;

// A residual is no error of the grid if two grids agree on it to this share.
constexpr double agreement = 0.01;

// The count of rows cannot tell whether one inside the domain fixes what one at an end would.
template <class Solve>
auto blaming_inner_rows(const Model& model, Solve solve) try {
  return solve();
} catch (const Error& error) {
  const auto row = std::ranges::find_if(model.rows, [&](const Row& each) {
    return each.kind == SPF_ROW_BOUNDARY && !holds_jump(model.graph, each.residual) &&
           (each.place.kind == Place::point || each.place.kind == Place::whole);
  });
  if (error.status() != Status::numerical || row == model.rows.end()) throw;
  throw Error(Status::numerical,
              error.what() + ("; check whether the row at " + row->origin.location() +
                              " can stand in for one at an end"));
}

}  // namespace

AdaptiveSolve::AdaptiveSolve(const Model& model, const Accuracy& accuracy, double input_error,
                             const Resources& resources)
    : system_(std::make_unique<const System>(lower(model))),
      method_(choose_method(*system_)),
      goal_(goal_for(model, accuracy, input_error)),
      resources_(resources),
      next_(decide(goal_, history_)),
      sets_(is_adaptive() ? std::min(pilot_sets, model.sets) : model.sets) {}

// The search takes the cheapest solver.
Request AdaptiveSolve::request() const {
  return {.n = next_.n,
          .precision = next_.precision,
          .solver = {.any_solver = is_adaptive()},
          .most_sets = sets_};
}

void AdaptiveSolve::plan() {
  expansion_ =
      method_->solve({.n = next_.n, .precision = next_.precision, .plan_only = true}, resources_);
}

void AdaptiveSolve::record(History::value_type event) {
  history_.push_back(std::move(event));
  next_ = decide(goal_, history_);
}

void AdaptiveSolve::solve_once(const Request& request) {
  expansion_ = blaming_inner_rows(model(), [&] { return method_->solve(request, resources_); });
  // On a given grid the next step is the estimate, whatever the tails, so they can wait for it.
  if (is_adaptive())
    return record(Solved{expansion_.n, expansion_.precision, tails_of(system(), expansion_)});
  next_.action = Decision::estimate;
}

void AdaptiveSolve::try_finer() {
  Request bounded = request();
  bounded.solver.most_seconds = goal_.most_seconds();
  try {
    solve_once(bounded);
  } catch (const TooCostly&) {
    record(Failed{"a finer grid would take long; set time.n or space.n to have one"});
  } catch (const Error& error) {
    if (error.status() != Status::numerical && error.status() != Status::system) throw;
    const bool may_grow = error.status() == Status::numerical && model().time() != nullptr;
    record(Failed{std::string("a finer solve fails (") + error.what() + ")" +
                  (may_grow ? "; if the solution grows fast, time.slabs helps" : "")});
  }
}

void AdaptiveSolve::solve() {
  if (expansion_.cells.empty()) solve_once(request());
  while (next_.action == Decision::solve || sets_ < model().sets) {
    if (next_.action == Decision::solve) {
      try_finer();
    } else {
      sets_ = model().sets;
      solve_once(request());
    }
  }
  // The answer must come from the solver that the user named.
  if (is_adaptive() && !is_automatic(model().solver)) {
    Request last = request();
    last.solver.any_solver = false;
    expansion_ = method_->solve(last, resources_);
  }
}

bool AdaptiveSolve::verify() {
  const auto is_solve = [](const auto& event) { return std::holds_alternative<Solved>(event); };
  if (!is_adaptive())
    record(Solved{expansion_.n, expansion_.precision, tails_of(system(), expansion_)});
  const Tails& tails =
      std::get<Solved>(*std::find_if(history_.rbegin(), history_.rend(), is_solve)).tails;
  estimate_ = blaming_inner_rows(model(), [&] {
    return estimate_error(system(), *method_, expansion_, tails, resources_, goal_.input_error,
                          goal_.reachable());
  });
  std::vector<int> n;
  for (const Axis& axis : model().axes) n.push_back(expansion_.n[axis.index]);
  spdlog::debug("{}: at n = {} and {} digits, the error is about {:.1e}", model().name,
                fmt::join(n, " x "), expansion_.precision.digits, estimate_.overall());
  record(Estimated{estimate_.slabs, estimate_.unseen});
  if (next_.action != Decision::stop) return false;

  // The user may ask for a coarse grid, but the engine must not pass off noise as its best effort.
  if (is_adaptive() && !goal_.accuracy.is_required && next_.error > no_digit_right) {
    std::string message = model().name +
                          ": the solution does not converge (the estimated error is " +
                          brief(next_.error) + "): " + obstacle();
    for (const std::string& sentence : rough_inputs(model())) message += "\n  " + sentence;
    throw Error(Status::numerical, message);
  }
  require_rows_hold();
  return true;
}

void AdaptiveSolve::require_rows_hold() const {
  // What both solves share, and so cannot vouch for.
  const double shared = storage_round_off(expansion_.precision.digits) + goal_.input_error +
                        largest(estimate_.unseen.data(), max_axes);
  for (std::size_t k = 0; k < expansion_.implied.size(); ++k) {
    const ImpliedResidual& row = expansion_.implied[k];
    for (std::size_t set = 0; set < row.sizes.size(); ++set) {
      const double finer = estimate_.implied[k].residuals[set];
      const bool settled = std::abs(row.residuals[set] - finer) < agreement * finer;
      const double error = settled ? shared : estimate_.overall();
      if (row.sizes[set] > beyond_the_error * error * estimate_.sizes[set])
        refuse(row.origin, row.complaint);
    }
  }
  const std::size_t stored = model().scalars.size() + model().scalar_outputs.size();
  for (const auto& [index, origin] : model().multipliers) {
    for (std::size_t k = index; k < estimate_.scalars.size(); k += stored) {
      const double value = std::abs(expansion_.scalars.rounded[k]);
      if (value <= beyond_the_error * estimate_.scalars[k]) continue;
      refuse(origin,
             "this row fixes the constant that the others leave free, but they contradict each "
             "other: there is a solution only if the source changes by " +
                 brief(value));
    }
  }
}

}  // namespace spinfinity
