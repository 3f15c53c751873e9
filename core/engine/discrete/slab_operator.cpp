#include "engine/discrete/slab_operator.hpp"

#include <algorithm>

namespace spinfinity {

template <class Real>
void SlabOperator<Real>::add_product(const Real* x, Real* y) const {
  for (std::size_t c = 0; c < cells.size(); ++c)
    cells[c].add_product(x + layout.offset(c), y + layout.offset(c));
  for (const Link<Real>& link : links) {
    for (const SparseBlock<Real>& block : link.blocks) {
      for (std::size_t r = 0; r < link.rows.size(); ++r)
        y[link.rows[r]] += block.dot(r, x + layout.offset(block.cell));
    }
  }
  for (std::size_t s = 0; s < layout.scalars; ++s) {
    for (std::size_t k = 0; k < layout.size(); ++k)
      y[k] += scalar_columns[s][k] * x[layout.scalar(s)];
  }
}

template <class Real>
std::vector<double> SlabOperator<Real>::row_norms() const {
  std::vector<double> norms(layout.size());
  for (std::size_t c = 0; c < cells.size(); ++c) cells[c].add_row_norms(&norms[layout.offset(c)]);
  for (const Link<Real>& link : links) {
    for (const SparseBlock<Real>& block : link.blocks) {
      for (std::size_t r = 0; r < link.rows.size(); ++r) norms[link.rows[r]] += block.norm(r);
    }
  }
  for (std::size_t s = 0; s < layout.scalars; ++s) {
    for (std::size_t k = 0; k < norms.size(); ++k) norms[k] += magnitude(scalar_columns[s][k]);
  }
  return norms;
}

void write_dense(const SlabOperator<double>& op, double* matrix) {
  const Layout& layout = op.layout;
  const std::size_t size = layout.size();
  std::fill_n(matrix, size * size, 0.0);
  for (std::size_t c = 0; c < op.cells.size(); ++c)
    add_dense(op.cells[c], matrix + layout.offset(c) * (size + 1), size);
  for (const Link<double>& link : op.links) {
    for (const SparseBlock<double>& block : link.blocks) {
      for (std::size_t r = 0; r < link.rows.size(); ++r)
        block.add_row(r, matrix + link.rows[r] * size + layout.offset(block.cell));
    }
  }
  for (std::size_t s = 0; s < layout.scalars; ++s) {
    for (std::size_t k = 0; k < size; ++k)
      matrix[k * size + layout.scalar(s)] = op.scalar_columns[s][k];
  }
}

#define INSTANTIATE(Real) template struct SlabOperator<Real>;
SPINFINITY_EACH_REAL(INSTANTIATE)

}  // namespace spinfinity
