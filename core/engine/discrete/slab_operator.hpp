// The discrete operator of one slab: a block for each cell, and the rows that link them.
#pragma once

#include <algorithm>

#include "engine/discrete/cell_operator.hpp"

namespace spinfinity {

/// Rows of weights on the values of one cell, with the zeros left out.
template <class Real>
struct SparseBlock {
  std::size_t cell = 0;
  /// Row r has the entries from starts[r] up to starts[r + 1].
  std::vector<std::size_t> starts{0}, columns{};
  std::vector<Real> values{};

  /// `x` is the cell's own.
  [[nodiscard]] Real dot(std::size_t row, const Real* x) const {
    Real sum = 0;
    for (std::size_t k = starts[row]; k < starts[row + 1]; ++k) sum += values[k] * x[columns[k]];
    return sum;
  }
  void add_row(std::size_t row, Real* dense) const {
    for (std::size_t k = starts[row]; k < starts[row + 1]; ++k) dense[columns[k]] += values[k];
  }
  [[nodiscard]] double norm(std::size_t row) const {
    double sum = 0;
    for (std::size_t k = starts[row]; k < starts[row + 1]; ++k) sum += magnitude(values[k]);
    return sum;
  }
};

/// Rows that no one cell has to itself: those that join cells, and the conditions of scalars.
template <class Real>
struct Link {
  /// Where they lie among the slab's equations.
  std::vector<std::size_t> rows;
  std::vector<SparseBlock<Real>> blocks;
};

template <class Real>
struct SlabOperator {
  Layout layout{};
  std::vector<CellOperator<Real>> cells{};
  std::vector<Link<Real>> links{};
  /// [scalar][equation]. Before the last slab it has columns whose scalars are no unknowns yet.
  std::vector<std::vector<Real>> scalar_columns{};

  /// Whether it is more than one cell with the border of its scalars.
  [[nodiscard]] bool is_coupled() const { return cells.size() > 1 || !cells[0].stand_ins.empty(); }

  template <class Test>
  [[nodiscard]] bool has_term(Test test) const {
    return std::ranges::any_of(cells, [&](const CellOperator<Real>& cell) {
      return std::ranges::any_of(cell.terms, test);
    });
  }

  /// y += A x.
  void add_product(const Real* x, Real* y) const;
  /// For each equation, a bound on the sum of its entries' magnitudes.
  [[nodiscard]] std::vector<double> row_norms() const;
};

/// Writes every entry, row-major.
void write_dense(const SlabOperator<double>& op, double* matrix);

}  // namespace spinfinity
