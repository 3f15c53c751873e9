// The fast direct solver: it works on the factors of the operator, and never forms the matrix.
#include "solvers/tensor/separable.hpp"

namespace spinfinity::solvers {
namespace {

/// With one coordinate, an operator that has no plan is small enough to factor whole.
DenseLu factor_whole(const sdk::Operator& op) {
  const std::size_t n = op.unknowns();
  DenseLu lu(n);
  const Rows<double> rows = lu.matrix();
  op->dense(op.operator->(), rows.first);
  // Spreads the rows out to their padded length.
  for (std::size_t i = n; rows.stride > n && i-- > 0;) {
    if (i > 0) std::copy_backward(rows.first + i * n, rows.first + (i + 1) * n, rows[i] + n);
    std::fill(rows[i] + n, rows[i + 1], 0.0);
  }
  lu.factor_checked();
  return lu;
}

std::optional<Plan> plan_or_refuse(const sdk::Operator& op) {
  std::string reason;
  std::optional<Plan> plan = make_plan(op, reason);
  if (!plan && op->axis_count > 1) sdk::refuse(reason);
  return plan;
}

class Tensor {
 public:
  static sdk::Cost accepts(const sdk::Operator& op) {
    if (const auto plan = plan_or_refuse(op)) return plan->cost;
    const auto n = static_cast<double>(op.unknowns());
    return {.seconds = DenseLu::factor_seconds(n), .bytes = 8 * n * (n + 2 * lanes)};
  }

  explicit Tensor(const sdk::Operator& op) : unknowns_(op.unknowns()) {
    if (auto plan = plan_or_refuse(op)) {
      separable_.emplace(op, std::move(*plan));
    } else {
      whole_ = factor_whole(op);
    }
  }

  sdk::Report solve(double* vectors, std::size_t count) {
    if (separable_) separable_->solve(vectors, count);
    for (std::size_t k = 0; whole_ && k < count; ++k) whole_->solve(vectors + k * unknowns_, 1);
    return {};
  }

 private:
  std::size_t unknowns_;
  std::optional<Separable> separable_;
  std::optional<DenseLu> whole_;
};

}  // namespace
}  // namespace spinfinity::solvers

SPINFINITY_PLUGIN(spinfinity::sdk::solver_plugin<spinfinity::solvers::Tensor>(
    {.name = "tensor",
     .version = "1.0.0",
     .summary = "The fast direct solver, for operators that separate in their coordinates"}))
