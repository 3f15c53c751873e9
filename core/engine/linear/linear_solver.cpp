#include "engine/linear/linear_solver.hpp"

#include <spdlog/spdlog.h>

#include <algorithm>

#include "engine/linear/coupling.hpp"
#include "engine/linear/precise_factorisation.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

// A singular system fails on every solver, and the user should not wait long to hear it.
constexpr double most_fallback_seconds = 10;
// A search for a grid has other remedies, so it risks only so many times what the first solver
// cost.
constexpr double fallback_in_a_search = 20;

// A solver that takes this long may be an iteration, which starts again for each row of a link.
constexpr double may_iterate_from = 0.5;

constexpr double singular_from = 1 / (8 * std::numeric_limits<double>::epsilon());

// Equal cells lie close together, so a short look back finds them and keeps the search linear.
constexpr std::size_t look_back = 16;

std::size_t ports_of_a_cell(const SlabOperator<double>& op) {
  std::size_t ports = 0;
  for (const Link<double>& link : op.links) ports += link.rows.size();
  return ports / op.cells.size();
}

}  // namespace

LinearSolver::LinearSolver(const Value& table, const SolverPolicy& policy,
                           const Resources& resources, double host_bytes, SolverUse& use)
    : request_{table, policy.any_solver},
      policy_(policy),
      resources_(resources),
      host_bytes_(host_bytes),
      use_(use) {}

void LinearSolver::use_rounded(SlabOperator<double> op, std::size_t right_sides) {
  if (!blocks_.empty() && nearly_equal(op_, op)) return;
  checked_ = {};
  op_ = std::move(op);
  export_blocks(right_sides);
  const double seconds = choose();
  if (policy_.spare_bits == 0 && (use_.seconds += seconds) > policy_.most_seconds)
    throw TooCostly{};
}

void LinearSolver::use_precisely(const SlabOperator<Big>& op) try {
  use_.changed = true;
  precise_.reset();
  precise_ = factor_precisely(op, resources_.monitor, [&](double seconds, double bytes) {
    if ((use_.seconds += seconds) > policy_.most_seconds) throw TooCostly{};
    require_memory(host_bytes_ + bytes, "a factorisation in higher precision",
                   "lower the resolution");
    use_.bytes = std::max(use_.bytes, host_bytes_ + bytes);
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

void LinearSolver::export_blocks(std::size_t right_sides) {
  if (op_.is_coupled()) right_sides += ports_of_a_cell(op_);
  blocks_.clear();
  kinds_.clear();
  const auto add = [&](SlabOperator<double> op) {
    blocks_.push_back({std::make_unique<ExportedOperator>(std::move(op), right_sides,
                                                          resources_.threads, resources_.monitor)});
  };
  if (!op_.is_coupled()) return add(op_);
  std::vector<const CellOperator<double>*> distinct;
  for (const CellOperator<double>& cell : op_.cells) {
    std::size_t kind = distinct.size() - std::min(distinct.size(), look_back);
    while (kind < distinct.size() && !nearly_equal(*distinct[kind], cell)) ++kind;
    kinds_.push_back(kind);
    if (kind < distinct.size()) continue;
    distinct.push_back(&cell);
    add(alone(cell));
  }
}

double LinearSolver::choose() {
  double seconds = op_.is_coupled() ? coupling_seconds(op_, blocks_.size()) : 0;
  double bytes = host_bytes_ + (op_.is_coupled() ? coupling_bytes(op_, blocks_.size()) : 0);
  const std::size_t ports = ports_of_a_cell(op_);
  for (Block& block : blocks_) {
    Offer offer = choose_solver(request_, block.exported->table(), resources_.registry, bytes);
    const bool repeats = op_.is_coupled() && offer.cost.seconds > may_iterate_from;
    seconds += offer.cost.seconds * (repeats ? 1 + static_cast<double>(ports) / 8 : 1);
    bytes += offer.cost.bytes;
    const Plugin* plugin = offer.choice.plugin;
    use_.changed |= use_.last.plugin != nullptr && use_.last.plugin != plugin;
    if (std::find(use_.plugins.begin(), use_.plugins.end(), plugin) == use_.plugins.end())
      use_.plugins.push_back(plugin);
    use_.last = block.solver = std::move(offer.choice);
  }
  use_.bytes = std::max(use_.bytes, bytes);
  use_.unknowns = op_.layout.size();
  return seconds;
}

void LinearSolver::factor() {
  std::vector<std::unique_ptr<Factorisation<double>>> factors;
  for (const Block& block : blocks_) {
    resources_.monitor.poll();
    factors.push_back(std::make_unique<PluginFactorisation>(block.solver, block.exported->table(),
                                                            resources_.monitor));
  }
  checked_.factors = op_.is_coupled() ? std::make_unique<CoupledFactorisation<double>>(
                                            op_, kinds_, std::move(factors), resources_.monitor)
                                      : std::move(factors.front());
}

void LinearSolver::with_fallback(const std::function<void()>& body) {
  double condition = 0;
  try {
    if (!checked_.factors) {
      factor();
      if (policy_.checks_condition) condition = probe_condition(op_, *checked_.factors);
    }
    if (condition > singular_from) {
      throw Error(Status::numerical,
                  "the system is singular to working precision (its condition number is above " +
                      brief(condition) + ")");
    }
    body();
  } catch (const Error& failure) {
    const bool chosen_by_engine = policy_.any_solver || is_automatic(request_.table);
    const bool tried = std::find(request_.failed.begin(), request_.failed.end(),
                                 use_.last.name()) != request_.failed.end();
    if (failure.status() != Status::numerical || !chosen_by_engine || tried ||
        condition > singular_from)
      throw;
    spdlog::debug("trying another solver, since {}", failure.what());
    request_.failed.push_back(use_.last.name());
    checked_ = {};
    try {
      const bool is_a_search = std::isfinite(policy_.most_seconds);
      if (choose() <=
          (is_a_search ? fallback_in_a_search * use_.seconds + 0.1 : most_fallback_seconds))
        return with_fallback(body);
    } catch (const Error& later) {
      if (later.status() == Status::interrupted) throw;
    }
    throw;
  }
}

}  // namespace spinfinity
