#include "solvers/bicgstab-sdirk/system.hpp"

namespace spinfinity::solvers {

System::System(const sdk::Operator& op)
    : op_(op),
      grid_(op),
      weights_(Vector::Map(row_weights(op, grid_).data(), op.unknowns())),
      march_(op, grid_) {
  if (op->scalar_count > 0) prepare_scalars();
}

Eigen::Map<const Vector> System::condition(std::size_t index) const {
  return Vector::Map(op_->scalar_rows + index * op_.unknowns(), grid_.unknowns());
}

void System::prepare_scalars() {
  const std::size_t on_grid = grid_.unknowns();
  const std::size_t count = op_->scalar_count;
  Buffer scratch;
  complement_.emplace(count);
  for (std::size_t j = 0; j < count; ++j) {
    const double* column = op_->scalar_columns + j * on_grid;
    Vector& response = responses_.emplace_back(Vector::Map(column, on_grid));
    march_.solve(response.data(), scratch);
    for (std::size_t i = 0; i < count; ++i) {
      complement_->matrix()[i][j] =
          op_->scalar_rows[i * op_.unknowns() + on_grid + j] - condition(i).dot(response);
    }
  }
  complement_->factor();
}

void System::apply(const Vector& x, Vector& y) const {
  op_.apply(x.data(), y.data());
  weigh(y);
}

void System::precondition(const Vector& residual, Vector& x, Buffer& scratch) const {
  x = residual.cwiseQuotient(weights_);
  march_.solve(x.data(), scratch);
  if (!complement_) return;
  auto on_grid = x.head(grid_.unknowns());
  double* scalars = x.data() + grid_.unknowns();
  for (std::size_t i = 0; i < responses_.size(); ++i) scalars[i] -= condition(i).dot(on_grid);
  complement_->solve(scalars, 1);
  for (std::size_t j = 0; j < responses_.size(); ++j) on_grid -= scalars[j] * responses_[j];
}

}  // namespace spinfinity::solvers
