#include "engine/linear/linear_solver.hpp"

#include <spdlog/spdlog.h>

#include <algorithm>

#include "engine/linear/precise_factorisation.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

// A singular system fails on every solver, and the user should not wait long to hear it.
constexpr double most_fallback_seconds = 10;
// A search for a grid has other remedies, so it risks only so many times what the first solver
// cost.
constexpr double fallback_in_a_search = 20;

// Newton's method can shorten the slab instead.
constexpr double fallback_for_newton = 1;
constexpr double singular_from = 1 / (8 * std::numeric_limits<double>::epsilon());

}  // namespace

LinearSolver::LinearSolver(const Value& table, const SolverPolicy& policy,
                           const Resources& resources, double host_bytes, SolverUse& use)
    : request_{{table, policy.any_solver}, host_bytes, 1, policy.is_rough},
      policy_(policy),
      resources_(resources),
      use_(use) {}

void LinearSolver::use_rounded(SlabOperator<double> op, std::size_t right_sides) {
  if (op_ && nearly_equal(*op_, op)) return;
  checked_ = {};
  op_ = std::make_shared<const SlabOperator<double>>(std::move(op));
  request_.right_sides = right_sides;
  request_.may_iterate = true;
  if (policy_.is_rough) request_.solver.failed.clear();
  const double seconds = choose();
  if (policy_.spare_bits == 0 && (use_.seconds += seconds) > policy_.most_seconds)
    throw TooCostly{};
}

void LinearSolver::use_precisely(const SlabOperator<Big>& op) try {
  use_.changed = true;
  precise_.reset();
  precise_ = factor_precisely(op, resources_.monitor, [&](double seconds, double bytes) {
    if ((use_.seconds += seconds) > policy_.most_seconds) throw TooCostly{};
    require_memory(request_.host_bytes + bytes, "a factorisation in higher precision",
                   "lower the resolution");
    use_.bytes = std::max(use_.bytes, request_.host_bytes + bytes);
  });
  if (!(probe_condition(op, *precise_) < std::ldexp(1.0, static_cast<int>(policy_.spare_bits))))
    throw Error(Status::numerical, "the system is singular");
} catch (const Error& failure) {
  if (failure.status() != Status::numerical) throw;
  throw IllConditioned(failure.what());
}

void require_in_range(double size) {
  if (!(size < 1e295))
    throw Error(Status::numerical, "the solution grows beyond the range of double, about 1e300");
}

void LinearSolver::solve_with_any(const std::function<void()>& body) try {
  with_fallback(body);
} catch (const Error& failure) {
  if (failure.status() != Status::numerical) throw;
  throw IllConditioned(failure.what());
}

const std::vector<double>& LinearSolver::row_norms() {
  if (checked_.row_norms.empty()) checked_.row_norms = op_->row_norms();
  return checked_.row_norms;
}

double LinearSolver::choose() {
  strategy_ = choose_strategy(op_, request_, resources_);
  use_.changed |= strategy_.is_rearranged && !policy_.is_rough;
  for (const Choice& solver : strategy_.solvers) {
    use_.changed |= !use_.plugins.empty() && use_.plugins[0] != solver.plugin;
    if (std::ranges::count(use_.plugins, solver.plugin) == 0) use_.plugins.push_back(solver.plugin);
  }
  use_.last = strategy_.solvers.back();
  use_.bytes = std::max(use_.bytes, request_.host_bytes + strategy_.bytes);
  use_.unknowns = op_->layout.size();
  return strategy_.seconds;
}

void LinearSolver::with_fallback(const std::function<void()>& body) {
  double condition = 0;
  try {
    if (!checked_.factors) {
      checked_.factors = strategy_.factor();
      if (policy_.checks_condition) condition = probe_condition(*op_, *checked_.factors);
    }
    if (condition > singular_from) {
      throw Error(Status::numerical,
                  "the system is singular to working precision (its condition number is above " +
                      brief(condition) + ")");
    }
    body();
  } catch (const Error& failure) {
    const bool chosen_by_engine = policy_.any_solver || is_automatic(request_.solver.table);
    std::vector<std::string>& failed = request_.solver.failed;
    const bool tried = std::ranges::count(failed, use_.last.name()) > 0;
    if (failure.status() != Status::numerical || !chosen_by_engine || tried ||
        condition > singular_from)
      throw;
    spdlog::debug("trying another solver, since {}", failure.what());
    if (!strategy_.iterates) failed.push_back(use_.last.name());
    request_.may_iterate = false;
    checked_ = {};
    try {
      const double most = std::isfinite(policy_.most_seconds)
                              ? fallback_in_a_search * use_.seconds + 0.1
                              : most_fallback_seconds;
      if (choose() <= (policy_.is_rough ? std::min(most, fallback_for_newton) : most))
        return with_fallback(body);
    } catch (const Error& later) {
      if (later.status() == Status::interrupted) throw;
    }
    throw;
  }
}

}  // namespace spinfinity
