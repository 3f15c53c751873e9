// The discrete operator of one slab, with its structure kept. abi.h describes its layout.
#pragma once

#include <memory>

#include "engine/operator/axis.hpp"

namespace spinfinity {

template <class Real>
struct OperatorTerm {
  /// Null is all ones. Terms share equal values.
  using Values = std::shared_ptr<const std::vector<Real>>;

  std::size_t row, field;
  std::size_t time_matrix, space_matrix;
  Real scale;
  Values time{}, space{}, mixed{};
};

template <class Real>
struct Operator {
  std::size_t time_points = 1, space_points = 1;
  /// The axes' own, which must outlive this.
  const std::vector<AxisMatrix<Real>>* time_matrices = nullptr;
  const std::vector<AxisMatrix<Real>>* space_matrices = nullptr;
  std::size_t fields = 0, scalars = 0;
  /// Sorted, so that terms of the same derivative are neighbours.
  std::vector<OperatorTerm<Real>> terms{};
  /// [scalar][equation on the grid], and [condition][unknown].
  std::vector<Real> scalar_columns{}, scalar_rows{};

  [[nodiscard]] std::size_t points() const { return time_points * space_points; }
  [[nodiscard]] std::size_t unknowns() const { return fields * points() + scalars; }

  /// y += A x.
  void add_product(const Real* x, Real* y) const;
  /// y += the equations applied to fields that stay at `initial`, [field][space node], for all
  /// time.
  void add_static(const Real* initial, Real* y) const;
  /// For each equation, a bound on the sum of its entries' magnitudes.
  [[nodiscard]] std::vector<double> row_norms() const;
};

/// Writes every entry, row-major.
void write_dense(const Operator<double>& op, double* matrix);

}  // namespace spinfinity
