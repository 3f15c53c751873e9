#pragma once

#include "foundation/numeric/matrix.hpp"

namespace spinfinity {

/// The weight of a pair that must not be made.
inline constexpr long no_pair = -(1L << 40);

/// Pairs the rows of a square matrix with its columns, so that the weights have the largest sum.
struct Assignment {
  explicit Assignment(const Matrix<long>& weights);

  /// For each column, its row.
  std::vector<std::size_t> rows;
  /// No weight is above the sum of its row's and its column's, and those of the pairs equal it.
  std::vector<long> row_potentials, column_potentials;
};

}  // namespace spinfinity
