// The fast direct solver: it works on the factors of the operator, and never forms the matrix.
#include "solvers/shared/pencil.hpp"
#include "solvers/tensor/block_band.hpp"
#include "solvers/tensor/lines.hpp"
#include "solvers/tensor/planes.hpp"
#include "solvers/tensor/separable.hpp"

namespace spinfinity::solvers {
namespace {

Pencil pencil_of(const sdk::Operator& op, const Plan& plan) {
  const std::array<std::vector<double>, 2> in_time = nodal_pair(plan.outer);
  const std::size_t points = plan.inner.axis->points;
  std::array in_space{SpaceOperator{points}, SpaceOperator{points}};
  for (const Product& product : plan.products) {
    const Factor& factor = plan.inner.factors[product.inner];
    in_space[product.outer == leading_factor(plan.outer) ? 0 : 1].add(
        product.row, product.field, product.scale, factor.values, factor.matrix->entries);
  }
  return {op, in_time, std::move(in_space)};
}

// With one coordinate, an operator that has no plan is factored whole.
std::optional<Plan> plan_or_refuse(const sdk::Operator& op) {
  std::string reason;
  std::optional<Plan> plan = make_plan(op, reason);
  if (!plan && op->axis_count > 1 && !Lines::takes(op) && !Planes::cost(op)) sdk::refuse(reason);
  return plan;
}

class Tensor {
 public:
  static sdk::Cost accepts(const sdk::Operator& op) {
    if (const auto plan = plan_or_refuse(op)) return plan->cost;
    if (Lines::takes(op)) return Lines::cost(op);
    if (const auto cost = Planes::cost(op)) return *cost;
    const auto n = static_cast<double>(op.unknowns());
    return {.seconds = DenseLu::factor_seconds(n), .bytes = 8 * n * (n + 2 * lanes)};
  }

  explicit Tensor(const sdk::Operator& op) : unknowns_(op.unknowns()) {
    if (auto plan = plan_or_refuse(op); plan && plan->by_pencil) {
      pencil_.emplace(pencil_of(op, *plan));
    } else if (plan && plan->by_block_band) {
      block_band_.emplace(op, std::move(*plan));
    } else if (plan) {
      separable_.emplace(op, std::move(*plan));
    } else if (Lines::takes(op)) {
      lines_.emplace(op);
    } else if (op->axis_count > 1) {
      planes_.emplace(op);
    } else {
      whole_ = factor_whole(op);
    }
  }

  sdk::Report solve(double* vectors, std::size_t count) {
    if (pencil_) pencil_->solve(vectors, count);
    if (block_band_) block_band_->solve(vectors, count);
    if (separable_) separable_->solve(vectors, count);
    if (planes_) planes_->solve(vectors, count);
    if (lines_) lines_->solve(vectors, count);
    for (std::size_t k = 0; whole_ && k < count; ++k) whole_->solve(vectors + k * unknowns_, 1);
    return {};
  }

 private:
  std::size_t unknowns_;
  std::optional<Pencil> pencil_;
  std::optional<BlockBand> block_band_;
  std::optional<Separable> separable_;
  std::optional<Lines> lines_;
  std::optional<Planes> planes_;
  std::optional<DenseLu> whole_;
};

}  // namespace
}  // namespace spinfinity::solvers

SPINFINITY_PLUGIN(spinfinity::sdk::solver_plugin<spinfinity::solvers::Tensor>(
    {.name = "tensor",
     .version = "1.0.0",
     .summary = "The fast direct solver, for operators that separate in their coordinates"}))
