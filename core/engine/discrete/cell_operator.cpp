#include "engine/discrete/cell_operator.hpp"

#include <algorithm>

namespace spinfinity {
namespace {

// y[j] += factor * weights[j] * x[j], where null weights are ones.
template <class Real>
void add_weighted(std::size_t count, const Real& factor, const Real* __restrict weights,
                  const Real* __restrict x, Real* __restrict y) {
  if constexpr (std::is_same_v<Real, double>) {
    add_scaled(count, factor, weights, x, y);
  } else if constexpr (is_big<Real>) {
    Big product;  // Operators would allocate for each entry.
    for (std::size_t j = 0; j < count; ++j) {
      mpfr_mul(product.get(), factor.get(), x[j].get(), MPFR_RNDN);
      if (weights != nullptr) product *= weights[j];
      y[j] += product;
    }
  } else if (const Real scale = factor; weights != nullptr) {
    for (std::size_t j = 0; j < count; ++j) y[j] += scale * weights[j] * x[j];
  } else {
    for (std::size_t j = 0; j < count; ++j) y[j] += scale * x[j];
  }
}

// Calls visit(index, offset, factor, weights) for each line of the cell along the fastest axis. The
// term's coefficient there is the factor times the weights.
template <class Real, class Visit>
void for_each_line(const Extents& extents, const OperatorTerm<Real>& term, Visit visit) {
  const std::size_t fastest = fastest_axis(extents);
  const Real* along = term.factors[fastest] ? term.factors[fastest]->data() : nullptr;
  for_each_index(extents, fastest, [&](const Index& index, std::size_t offset) {
    Real factor = term.scale;
    for (std::size_t axis = 0; axis < fastest; ++axis) {
      if (term.factors[axis]) factor *= (*term.factors[axis])[index[axis]];
    }
    if (factor != 0) visit(index, offset, factor, term.mixed ? term.mixed->data() + offset : along);
  });
}

// Calls visit(term, derivative) for each term that `wanted` takes. Neighbours share the derivative.
template <class Real, class Wanted, class Visit>
void for_each_derivative(const CellOperator<Real>& op, const Layout& layout, const Real* x,
                         Wanted wanted, Visit visit) {
  TensorProduct<Real> product;
  const OperatorTerm<Real>* previous = nullptr;
  const Real* derivative = nullptr;
  for (const OperatorTerm<Real>& term : op.terms) {
    if (!wanted(term)) continue;
    if (previous == nullptr || term.field != previous->field ||
        term.matrices != previous->matrices) {
      typename TensorProduct<Real>::Maps maps{};
      for (std::size_t axis = 0; axis < max_axes; ++axis) {
        if (term.matrices[axis] > 0) maps[axis] = &op.axes[axis]->matrices[term.matrices[axis]];
      }
      derivative = product(maps, layout.extents, x + layout.offset(0, term.field));
    }
    visit(term, derivative);
    previous = &term;
  }
}

// Adds factor times the row `index` of the term's Kronecker product, over the axes from `axis` on.
template <class Real>
void add_kronecker_row(const CellOperator<Real>& op, const OperatorTerm<Real>& term,
                       const Index& index, std::size_t axis, const Real& factor, Real* row) {
  const Extents& extents = op.layout.extents;
  if (axis > fastest_axis(extents)) {
    *row += factor;
    return;
  }
  const std::size_t step = point_count(extents, axis + 1);
  const Matrix<Real>& matrix = op.axes[axis]->matrices[term.matrices[axis]].matrix;
  if (matrix.empty())
    return add_kronecker_row(op, term, index, axis + 1, factor, row + index[axis] * step);
  if (step == 1)
    return add_weighted<Real>(extents[axis], factor, nullptr, &matrix(index[axis], 0), row);
  for (std::size_t k = 0; k < extents[axis]; ++k)
    add_kronecker_row(op, term, index, axis + 1, factor * matrix(index[axis], k), row + k * step);
}

}  // namespace

template <class Real>
void CellOperator<Real>::sort_terms() {
  std::stable_sort(terms.begin(), terms.end(), [](const auto& a, const auto& b) {
    return std::tie(a.field, a.matrices) < std::tie(b.field, b.matrices);
  });
}

template <class Real>
std::vector<Real> CellOperator<Real>::coefficient(const OperatorTerm<Real>& term) const {
  std::vector<Real> values(layout.points());
  const std::size_t length = layout.extents[fastest_axis(layout.extents)];
  for_each_line(
      layout.extents, term,
      [&](const Index& /*index*/, std::size_t offset, const Real& factor, const Real* weights) {
        for (std::size_t j = 0; j < length; ++j)
          values[offset + j] = weights != nullptr ? factor * weights[j] : factor;
      });
  return values;
}

template <class Real>
void CellOperator<Real>::add_product(const Real* x, Real* y) const {
  const std::size_t length = layout.extents[fastest_axis(layout.extents)];
  for_each_derivative(
      *this, layout, x, [](const auto& /*term*/) { return true; },
      [&](const OperatorTerm<Real>& term, const Real* derivative) {
        Real* row = y + layout.offset(0, term.row);
        for_each_line(layout.extents, term,
                      [&](const Index& /*index*/, std::size_t offset, const Real& factor,
                          const Real* weights) {
                        add_weighted(length, factor, weights, derivative + offset, row + offset);
                      });
      });
}

template <class Real>
void CellOperator<Real>::add_static(const Real* initial, Real* y) const {
  const Layout slice = layout.slice();
  const std::size_t fastest = fastest_axis(layout.extents);
  std::vector<Real> constant;
  for_each_derivative(
      *this, slice, initial, [](const auto& term) { return term.matrices[time_axis] == 0; },
      [&](const OperatorTerm<Real>& term, const Real* derivative) {
        Real* row = y + layout.offset(0, term.row);
        // Unit states are zero in all fields but one.
        if (std::is_same_v<Real, double> && largest(derivative, slice.points()) == 0) return;
        if (fastest == time_axis) constant.assign(layout.points(), *derivative);
        for_each_line(
            layout.extents, term,
            [&](const Index& index, std::size_t offset, const Real& factor, const Real* weights) {
              const Real* line = fastest == time_axis
                                     ? constant.data()
                                     : derivative + offset_of(slice.extents, index);
              add_weighted(layout.extents[fastest], factor, weights, line, row + offset);
            });
      });
}

template <class Real>
void CellOperator<Real>::add_row_norms(double* norms) const {
  const std::size_t fastest = fastest_axis(layout.extents);
  std::vector<double> line(layout.extents[fastest]);
  for (const OperatorTerm<Real>& term : terms) {
    const auto of_matrix = [&](std::size_t axis) -> const std::vector<double>& {
      return axes[axis]->matrices[term.matrices[axis]].row_norms;
    };
    bool known = false;
    for_each_line(
        layout.extents, term,
        [&](const Index& index, std::size_t offset, const Real& factor, const Real* weights) {
          for (std::size_t j = 0; (!known || term.mixed) && j < line.size(); ++j)
            line[j] = of_matrix(fastest)[j] * (weights != nullptr ? magnitude(weights[j]) : 1);
          known = true;
          double size = magnitude(factor);
          for (std::size_t axis = 0; axis < fastest; ++axis) size *= of_matrix(axis)[index[axis]];
          add_scaled(line.size(), size, nullptr, line.data(),
                     norms + layout.offset(0, term.row) + offset);
        });
  }
}

template <class Real>
void add_dense(const CellOperator<Real>& op, Real* matrix, std::size_t stride) {
  const Layout& layout = op.layout;
  const std::size_t fastest = fastest_axis(layout.extents);
  for (const OperatorTerm<Real>& term : op.terms) {
    Real* block = matrix + layout.offset(0, term.row) * stride + layout.offset(0, term.field);
    for_each_line(layout.extents, term,
                  [&](Index index, std::size_t offset, const Real& factor, const Real* weights) {
                    for (std::size_t& j = index[fastest]; j < layout.extents[fastest]; ++j) {
                      const Real coefficient = weights != nullptr ? factor * weights[j] : factor;
                      if (coefficient != 0)
                        add_kronecker_row(op, term, index, 0, coefficient,
                                          block + (offset + j) * stride);
                    }
                  });
  }
}

#define INSTANTIATE(Real) template struct CellOperator<Real>;
SPINFINITY_EACH_REAL(INSTANTIATE)
template void add_dense(const CellOperator<double>&, double*, std::size_t);
template void add_dense(const CellOperator<Big>&, Big*, std::size_t);

}  // namespace spinfinity
