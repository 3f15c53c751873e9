// The discrete operator of one cell, with its structure kept. abi.h describes its terms.
#pragma once

#include <memory>

#include "engine/discrete/collocation.hpp"
#include "engine/mesh/layout.hpp"

namespace spinfinity {

template <class Real>
struct OperatorTerm {
  /// Null is all ones. Terms share equal values.
  using Values = std::shared_ptr<const std::vector<Real>>;

  std::size_t row, field;
  /// Indices into each axis's matrices.
  PerAxis<std::size_t> matrices;
  Real scale;
  PerAxis<Values> factors{};
  /// Over the whole cell.
  Values mixed{};
};

template <class Real>
struct CellOperator {
  /// They must outlive it.
  PerAxis<const AxisMatrices<Real>*> axes{};
  /// Of one block, with no scalar.
  Layout layout{};
  /// Sorted, so that terms of the same derivative are neighbours. The rows of links are empty.
  std::vector<OperatorTerm<Real>> terms{};
  /// What fills those rows while the cell is solved alone.
  std::vector<OperatorTerm<Real>> stand_ins{};

  void sort_terms();

  /// A term's coefficient at every node.
  [[nodiscard]] std::vector<Real> coefficient(const OperatorTerm<Real>& term) const;

  /// y += A x.
  void add_product(const Real* x, Real* y) const;
  /// y += the equations applied to fields that stay at `initial`, a slice, for all time.
  void add_static(const Real* initial, Real* y) const;
  /// Adds, for each equation, a bound on the sum of its entries' magnitudes.
  void add_row_norms(double* norms) const;
};

/// Adds every entry to a row-major matrix whose rows are `stride` apart.
template <class Real>
void add_dense(const CellOperator<Real>& op, Real* matrix, std::size_t stride);

}  // namespace spinfinity
