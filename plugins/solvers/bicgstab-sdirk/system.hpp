// The operator with rows of equal weight, and an approximate inverse of it.
#pragma once

#include <Eigen/Core>
#include <optional>

#include "solvers/bicgstab-sdirk/march.hpp"

namespace spinfinity::solvers {

using Vector = Eigen::VectorXd;

class System {
 public:
  explicit System(const sdk::Operator& op);

  /// Gives a right side the weights of the rows.
  void weigh(Vector& vector) const { vector.array() *= weights_.array(); }
  void apply(const Vector& x, Vector& y) const;
  /// The march, with block elimination of the scalar unknowns.
  void precondition(const Vector& residual, Vector& x, Buffer& scratch) const;

 private:
  void prepare_scalars();
  /// The part of a scalar's condition that lies on the grid.
  [[nodiscard]] Eigen::Map<const Vector> condition(std::size_t index) const;

  sdk::Operator op_;
  Grid grid_;
  Vector weights_;
  March march_;
  /// The march's solution for each scalar's column, and the Schur complement that those give.
  std::vector<Vector> responses_;
  std::optional<DenseLu> complement_;
};

}  // namespace spinfinity::solvers
