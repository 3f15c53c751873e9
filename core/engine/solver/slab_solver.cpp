#include "engine/solver/slab_solver.hpp"

#include <spdlog/spdlog.h>

#include <algorithm>

#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

// A singular system fails on every solver, and the user should not wait long to hear it.
constexpr double most_fallback_seconds = 10;

constexpr double singular_from = 1 / (8 * std::numeric_limits<double>::epsilon());

}  // namespace

SlabSolver::SlabSolver(const Value& table, const Attempt& attempt, const Resources& resources,
                       double host_bytes, Solved& solved)
    : request_{table, attempt.any_solver},
      attempt_(attempt),
      resources_(resources),
      host_bytes_(host_bytes),
      solved_(solved) {}

void SlabSolver::use(std::unique_ptr<ExportedOperator> exported) {
  if (exported_ && nearly_equal(exported_->op(), exported->op())) return;
  factors_.reset();
  exported_ = std::move(exported);
  choose();
  if ((seconds_ += seconds_of_choice_) > attempt_.most_seconds) throw TooCostly{};
}

void SlabSolver::choose() {
  Offer offer = choose_solver(request_, exported_->table(), resources_.registry, host_bytes_);
  seconds_of_choice_ = offer.cost.seconds;
  solved_.bytes = std::max(solved_.bytes, host_bytes_ + offer.cost.bytes);
  solved_.unknowns = exported_->op().unknowns();
  solved_.solver_changed |=
      solved_.solver.plugin != nullptr && solved_.solver.plugin != offer.choice.plugin;
  solved_.solver = std::move(offer.choice);
  if (std::find(solved_.solvers.begin(), solved_.solvers.end(), solved_.solver.plugin) ==
      solved_.solvers.end()) {
    solved_.solvers.push_back(solved_.solver.plugin);
  }
}

void SlabSolver::with_fallback(const std::function<void()>& body) {
  double condition = 0;
  try {
    if (!factors_) {
      factors_ =
          std::make_unique<Factorisation>(solved_.solver, exported_->table(), resources_.monitor);
      if (attempt_.is_reference) condition = probe_condition(exported_->op(), *factors_);
    }
    if (condition > singular_from) {
      throw Error(Status::numerical,
                  "the system is singular to working precision (its condition number is above " +
                      brief(condition) + ")");
    }
    body();
  } catch (const Error& failure) {
    const bool chosen_by_engine = attempt_.any_solver || is_automatic(request_.table);
    const bool tried = std::find(request_.failed.begin(), request_.failed.end(),
                                 solved_.solver.name()) != request_.failed.end();
    if (failure.status() != Status::numerical || !chosen_by_engine || tried ||
        condition > singular_from)
      throw;
    spdlog::debug("trying another solver, since {}", failure.what());
    request_.failed.push_back(solved_.solver.name());
    factors_.reset();
    try {
      choose();
      if (seconds_of_choice_ <= most_fallback_seconds) return with_fallback(body);
    } catch (const Error& later) {
      if (later.status() == Status::interrupted) throw;
    }
    throw;
  }
}

}  // namespace spinfinity
