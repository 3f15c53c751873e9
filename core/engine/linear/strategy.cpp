#include "engine/linear/strategy.hpp"

#include <algorithm>

#include "engine/linear/coupling.hpp"
#include "engine/linear/exported_operator.hpp"
#include "engine/linear/frozen_operator.hpp"
#include "engine/linear/gmres.hpp"
#include "engine/linear/rounding.hpp"
#include "engine/linear/stages.hpp"

namespace spinfinity {
namespace {

// A solver that takes this long may be an iteration, which starts again for each row of a link.
constexpr double may_iterate_from = 0.5;
// Equal cells lie close together, so a short look back finds them and keeps the search linear.
constexpr std::size_t look_back = 16;
// From this variation of the coefficients on, an iteration may stall.
constexpr double most_variation = 0.8;
constexpr double least_steps = 40, most_steps = 300;

using Operator = std::shared_ptr<const SlabOperator<double>>;
using Factors = std::vector<std::unique_ptr<Factorisation<double>>>;

struct Needs {
  std::size_t right_sides;
  bool may_iterate;
  /// The seconds of another way. If they are few, only the first solver is asked.
  double rival = HUGE_VAL;
};

void add_part(const Strategy& part, Strategy& whole) {
  whole.seconds += part.seconds;
  whole.bytes += part.bytes;
  whole.solvers.insert(whole.solvers.end(), part.solvers.begin(), part.solvers.end());
  whole.is_rearranged |= part.is_rearranged;
  whole.iterates |= part.iterates;
}

Factors factor_each(const std::vector<Strategy>& parts, const Monitor& monitor) {
  Factors factors;
  for (const Strategy& part : parts) {
    monitor.poll();
    factors.push_back(part.factor());
  }
  return factors;
}

// Nothing if no solver takes it, or none fits in memory.
std::optional<Strategy> if_possible(const std::function<Strategy()>& choose) try {
  return choose();
} catch (const Error& error) {
  if (error.status() != Status::bad_input && error.status() != Status::system) throw;
  return std::nullopt;
}

class Planner {
 public:
  Planner(const StrategyRequest& request, const Resources& resources)
      : request_(request),
        resources_(resources),
        engine_chooses_(request.solver.prefer_automatic || is_automatic(request.solver.table)) {}

  [[nodiscard]] Strategy best(const Operator& op, const Needs& needs) const {
    const Layout& layout = op->layout;
    const bool evolves_in_space =
        op->cells[0].axes[time_axis]->present && layout.points() > layout.extents[time_axis];
    if (!evolves_in_space || !(engine_chooses_ || request_.is_rough)) return direct(op, needs);
    if (!engine_chooses_ || !op->has_term([](const auto& term) { return term.mixed != nullptr; })) {
      const auto plain = if_possible([&] { return direct(op, {needs.right_sides, false, 0}); });
      if (plain && (!engine_chooses_ || std::min(plain->seconds, needs.rival) < loading_seconds))
        return *plain;
      if (plain) return direct(op, needs);
    }
    if (!op->is_coupled()) {
      if (std::vector<Stage> stages = stages_of(op->cells[0]); !stages.empty())
        return staged(std::move(stages), needs);
    }
    const bool is_pointwise = !op->has_term([](const OperatorTerm<double>& term) {
      return std::ranges::max(std::span(term.matrices).subspan(first_space_axis)) > 0;
    });
    double variation = 0;
    const std::optional<Strategy> other =
        needs.may_iterate && !is_pointwise ? iterated(op, needs, variation) : std::nullopt;
    if (!other) return direct(op, needs);
    // A slab on which a step of Newton's method stalls can be shortened.
    const double rival =
        variation < most_variation || request_.is_rough ? other->seconds : HUGE_VAL;
    if (rival < loading_seconds) return *other;
    const auto plain = if_possible([&] { return direct(op, {needs.right_sides, false, rival}); });
    return plain && plain->seconds < rival ? *plain : *other;
  }

 private:
  [[nodiscard]] Strategy direct(const Operator& op, const Needs& needs) const {
    if (op->is_coupled()) return coupled(op, needs);
    const Monitor& monitor = resources_.monitor;
    const auto exported =
        std::make_shared<ExportedOperator>(*op, needs.right_sides, resources_.threads, monitor);
    const Offer offer = choose_solver(request_.solver, exported->table(), resources_.registry,
                                      request_.host_bytes, needs.rival);
    return {.seconds = offer.cost.seconds,
            .bytes = offer.cost.bytes,
            .solvers = {offer.choice},
            .factor = [exported, solver = offer.choice, &monitor] {
              return std::make_unique<PluginFactorisation>(solver, exported->table(), monitor);
            }};
  }

  [[nodiscard]] Strategy coupled(const Operator& op, Needs needs) const {
    std::size_t ports = 0;
    for (const Link<double>& link : op->links) ports += link.rows.size();
    ports /= op->cells.size();
    needs = {needs.right_sides + ports, false, needs.rival};
    Strategy whole;
    std::vector<Strategy> parts;
    std::vector<std::size_t> kinds;
    std::vector<const CellOperator<double>*> distinct;
    for (const CellOperator<double>& cell : op->cells) {
      std::size_t kind = distinct.size() - std::min(distinct.size(), look_back);
      while (kind < distinct.size() && !nearly_equal(*distinct[kind], cell)) ++kind;
      kinds.push_back(kind);
      if (kind < distinct.size()) continue;
      distinct.push_back(&cell);
      Strategy& part =
          parts.emplace_back(best(std::make_shared<SlabOperator<double>>(alone(cell)), needs));
      if (part.seconds > may_iterate_from) part.seconds *= 1 + static_cast<double>(ports) / 8;
      add_part(part, whole);
    }
    whole.seconds += coupling_seconds(*op, parts.size());
    whole.bytes += coupling_bytes(*op, parts.size());
    whole.factor = [op, kinds, parts = std::move(parts), &monitor = resources_.monitor] {
      return std::make_unique<CoupledFactorisation<double>>(*op, kinds, factor_each(parts, monitor),
                                                            monitor);
    };
    return whole;
  }

  [[nodiscard]] Strategy staged(std::vector<Stage> stages, const Needs& needs) const {
    Strategy whole{.is_rearranged = true};
    std::vector<Strategy> parts;
    for (const Stage& stage : stages) add_part(parts.emplace_back(best(stage.op, needs)), whole);
    whole.factor = [stages = std::make_shared<const std::vector<Stage>>(std::move(stages)),
                    parts = std::move(parts), &monitor = resources_.monitor] {
      return std::make_unique<StagedFactorisation>(*stages, factor_each(parts, monitor));
    };
    return whole;
  }

  std::optional<Strategy> iterated(const Operator& op, const Needs& needs,
                                   double& variation) const {
    const Layout& layout = op->layout;
    const auto size = static_cast<double>(layout.size());
    const auto cell = static_cast<double>(layout.block_size());
    const double step =
        5e-6 + size * (3e-8 + 2e-10 * cell / static_cast<double>(layout.extents[time_axis]));
    // It gives up once dense factors would have been quicker.
    const double limit =
        std::clamp(size * cell * (cell / 2e10 + 2e-8) / step, least_steps, most_steps);
    // Without them an average separates as well as no term would, and is closer.
    const bool has_factors_in_time =
        op->has_term([](const auto& term) { return term.factors[time_axis] != nullptr; });
    std::optional<Strategy> best_so_far;
    for (const Freezing which : {Freezing::mixed, Freezing::all, Freezing::none}) {
      if (which == Freezing::none && best_so_far && !has_factors_in_time) break;
      std::optional<FrozenOperator> found = freeze(*op, which);
      if (!found || (which == Freezing::none && !(found->variation < most_variation))) continue;
      const auto frozen = std::make_shared<const FrozenOperator>(std::move(*found));
      const double steps = static_cast<double>(needs.right_sides) * (request_.is_rough ? 0.4 : 1) *
                           (10 + 40 * std::min(frozen->variation, 3.0));
      if (best_so_far && best_so_far->seconds < steps * step) continue;
      std::optional<Strategy> near = if_possible([&] {
        return best({frozen, &frozen->op}, {static_cast<std::size_t>(steps), false, 0});
      });
      if (!near || (best_so_far && best_so_far->seconds < near->seconds + steps * step)) continue;
      variation = frozen->variation;
      best_so_far = {steps * step, 8 * size * limit, {}, true, true};
      add_part(*near, *best_so_far);
      best_so_far->factor = [op, frozen, factor = std::move(near->factor), limit,
                             &monitor = resources_.monitor] {
        return std::make_unique<Gmres>(*op, factor(), frozen->row_scales,
                                       static_cast<std::size_t>(limit), monitor);
      };
    }
    return best_so_far;
  }

  const StrategyRequest& request_;
  const Resources& resources_;
  /// The engine chooses the solver.
  bool engine_chooses_;
};

}  // namespace

Strategy choose_strategy(const std::shared_ptr<const SlabOperator<double>>& op,
                         const StrategyRequest& request, const Resources& resources) {
  Strategy strategy =
      Planner(request, resources).best(op, {request.right_sides, request.may_iterate});
  require_memory(request.host_bytes + strategy.bytes, "the solver",
                 "lower the resolution, or split the time into slabs");
  return strategy;
}

}  // namespace spinfinity
