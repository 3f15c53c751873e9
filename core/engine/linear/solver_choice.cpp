#include "engine/linear/solver_choice.hpp"

#include <algorithm>
#include <optional>

#include "engine/linear/factorisation.hpp"
#include "foundation/support/text.hpp"
#include "input/settings/options.hpp"

namespace spinfinity {
namespace {

Offer ask(Choice solver, const spf_operator* op) {
  spf_cost cost{sizeof(spf_cost), 0, 0};
  call_solver(solver, [&](const spf_host* host, spf_context* context) {
    return solver.plugin->table->solver->accepts(host, context, op, &cost);
  });
  return {std::move(solver), cost};
}

bool fits(double bytes) { return bytes < usable_memory_bytes(); }

std::optional<Offer> cheapest(const SolverRequest& request, const spf_operator* op,
                              Registry& registry, double host_bytes,
                              std::vector<std::string>& reasons, double rival = HUGE_VAL) {
  std::optional<Offer> best;
  for (const std::string& name : registry.automatic_solvers()) {
    if (std::find(request.failed.begin(), request.failed.end(), name) != request.failed.end())
      continue;
    try {
      Offer offer = ask(choose(registry, Kind::solver, Value::table({{"plugin", name}})), op);
      // Any that fits is better than one that does not.
      const auto rank = [&](const Offer& of) {
        return std::pair(!fits(host_bytes + of.cost.bytes), of.cost.seconds);
      };
      if (!best || rank(offer) < rank(*best)) best = std::move(offer);
      rival = std::min(rival, best->cost.seconds);
    } catch (const Error& error) {
      if (error.status() != Status::bad_input) throw;
      reasons.emplace_back(error.what());
    }
    if (rival < loading_seconds) break;
  }
  return best;
}

}  // namespace

bool is_automatic(const Value& table) { return lower_case(table.at("plugin").text()) == "auto"; }

Offer choose_solver(const SolverRequest& request, const spf_operator* op, Registry& registry,
                    double host_bytes, double rival) {
  const bool automatic = is_automatic(request.table);
  std::vector<std::string> reasons;
  std::optional<Offer> offer;
  if (automatic) {
    Value table = request.table;
    resolve_options(table, {}, {"plugin"});
  }
  if (automatic || request.prefer_automatic) {
    try {
      offer = cheapest(request, op, registry, host_bytes, reasons, rival);
    } catch (const Error&) {
      if (automatic) throw;  // A broken solver must not stop a run that names another.
    }
  }
  if (!offer && (automatic || (request.prefer_automatic && rival < loading_seconds))) {
    refuse(request.table.origin,
           "no solver that 'auto' knows takes this problem:\n  " + join(reasons, "\n  "));
  }
  if (!offer) {
    Choice named = choose(registry, Kind::solver, request.table);
    try {
      offer = ask(std::move(named), op);
    } catch (const Error& refusal) {
      const auto other = refusal.status() == Status::bad_input && rival >= loading_seconds
                             ? cheapest(request, op, registry, host_bytes, reasons)
                             : std::nullopt;
      if (!other) throw;
      throw Error(Status::bad_input, refusal.what() + ("; the solver '" + other->choice.name()) +
                                         "' takes it, in " +
                                         bytes_text(host_bytes + other->cost.bytes));
    }
  }

  if (const double bytes = host_bytes + offer->cost.bytes; !fits(bytes)) {
    const std::optional<Offer> other = cheapest(request, op, registry, host_bytes, reasons);
    const bool helps = other && fits(host_bytes + other->cost.bytes);
    require_memory(
        bytes,
        "the solver '" + offer->choice.name() + "', on " + counted(op->unknown_count, "unknown") +
            ",",
        helps ? "the solver '" + other->choice.name() + "' fits, in " +
                    bytes_text(host_bytes + other->cost.bytes)
              : "lower the resolution, or split the time into slabs and space into domains");
  }
  return std::move(*offer);
}

}  // namespace spinfinity
