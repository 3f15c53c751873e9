#include "engine/operator/operator.hpp"

#include <algorithm>

namespace spinfinity {
namespace {

template <class Real>
Real value_at(const typename OperatorTerm<Real>::Values& values, std::size_t index) {
  return values ? (*values)[index] : Real(1);
}

// y[j] += factor * weights[j] * x[j], where null weights are ones.
template <class Real>
void add_scaled(std::size_t count, const Real& factor, const Real* __restrict weights,
                const Real* __restrict x, Real* __restrict y) {
  if constexpr (is_big<Real>) {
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

// `stride` is 0 if the derivative is the same at all times.
template <class Real>
void add_term(const Operator<Real>& op, const OperatorTerm<Real>& term, const Real* derivative,
              std::size_t stride, Real* y) {
  const std::size_t width = op.space_points;
  y += term.row * op.points();
  if (width == 1 && stride == 1 && !term.space && !term.mixed) {
    add_scaled(op.time_points, term.scale, term.time ? term.time->data() : nullptr, derivative, y);
    return;
  }
  for (std::size_t i = 0; i < op.time_points; ++i) {
    const Real* weights = term.mixed   ? term.mixed->data() + i * width
                          : term.space ? term.space->data()
                                       : nullptr;
    add_scaled(width, term.time ? term.scale * (*term.time)[i] : term.scale, weights,
               derivative + i * stride, y + i * width);
  }
}

template <class Real>
bool same_derivative(const OperatorTerm<Real>& a, const OperatorTerm<Real>& b) {
  return a.field == b.field && a.time_matrix == b.time_matrix && a.space_matrix == b.space_matrix;
}

}  // namespace

template <class Real>
void Operator<Real>::add_product(const Real* x, Real* y) const {
  std::vector<Real> in_time(points());
  std::vector<Real> in_space(space_matrices->size() > 1 ? points() : 0);
  const Real* derivative = nullptr;
  for (std::size_t k = 0; k < terms.size(); ++k) {
    const OperatorTerm<Real>& term = terms[k];
    if (k == 0 || !same_derivative(term, terms[k - 1])) {
      derivative = x + term.field * points();
      if (term.time_matrix > 0) {
        const Real* matrix = (*time_matrices)[term.time_matrix].entries.values.data();
        multiply(time_points, space_points, time_points, matrix, derivative, in_time.data());
        derivative = in_time.data();
      }
      if (term.space_matrix > 0) {
        const Real* matrix = (*space_matrices)[term.space_matrix].transposed.values.data();
        multiply(time_points, space_points, space_points, derivative, matrix, in_space.data());
        derivative = in_space.data();
      }
    }
    add_term(*this, term, derivative, space_points, y);
  }
  const std::size_t on_grid = fields * points();
  for (std::size_t s = 0; s < scalars; ++s) {
    add_scaled<Real>(on_grid, x[on_grid + s], nullptr, &scalar_columns[s * on_grid], y);
    for (std::size_t k = 0; k < unknowns(); ++k)
      y[on_grid + s] += scalar_rows[s * unknowns() + k] * x[k];
  }
}

template <class Real>
void Operator<Real>::add_static(const Real* initial, Real* y) const {
  std::vector<Real> in_space(space_points);
  for (const OperatorTerm<Real>& term : terms) {
    if (term.time_matrix > 0) continue;
    const Real* derivative = initial + term.field * space_points;
    if (term.space_matrix > 0) {
      const Real* matrix = (*space_matrices)[term.space_matrix].transposed.values.data();
      multiply(1, space_points, space_points, derivative, matrix, in_space.data());
      derivative = in_space.data();
    }
    add_term(*this, term, derivative, 0, y);
  }
}

template <class Real>
std::vector<double> Operator<Real>::row_norms() const {
  std::vector<double> norms(unknowns());
  std::vector<double> across(space_points);
  for (const OperatorTerm<Real>& term : terms) {
    const std::vector<double>& space_norms = (*space_matrices)[term.space_matrix].row_norms;
    for (std::size_t i = 0; i < time_points; ++i) {
      for (std::size_t j = 0; (i == 0 || term.mixed) && j < space_points; ++j) {
        across[j] = space_norms[j] * magnitude(term.mixed ? (*term.mixed)[i * space_points + j]
                                                          : value_at<Real>(term.space, j));
      }
      const double down = magnitude(term.scale) * magnitude(value_at<Real>(term.time, i)) *
                          (*time_matrices)[term.time_matrix].row_norms[i];
      add_scaled<double>(space_points, down, nullptr, across.data(),
                         &norms[term.row * points() + i * space_points]);
    }
  }
  const std::size_t on_grid = fields * points();
  for (std::size_t s = 0; s < scalars; ++s) {
    for (std::size_t k = 0; k < on_grid; ++k)
      norms[k] += magnitude(scalar_columns[s * on_grid + k]);
    for (std::size_t k = 0; k < unknowns(); ++k)
      norms[on_grid + s] += magnitude(scalar_rows[s * unknowns() + k]);
  }
  return norms;
}

void write_dense(const Operator<double>& op, double* matrix) {
  const std::size_t size = op.unknowns();
  const std::size_t width = op.space_points;
  std::fill_n(matrix, size * size, 0.0);
  for (const OperatorTerm<double>& term : op.terms) {
    const Matrix<double>& in_time = (*op.time_matrices)[term.time_matrix].entries;
    const Matrix<double>& in_space = (*op.space_matrices)[term.space_matrix].entries;
    for (std::size_t point = 0; point < op.points(); ++point) {
      const std::size_t i = point / width;
      const std::size_t j = point % width;
      const double coefficient = term.scale * value_at<double>(term.time, i) *
                                 value_at<double>(term.space, j) *
                                 value_at<double>(term.mixed, point);
      double* row = matrix + (term.row * op.points() + point) * size + term.field * op.points();
      for (std::size_t k = in_time.empty() ? i : 0; k < (in_time.empty() ? i + 1 : op.time_points);
           ++k) {
        const double factor = in_time.empty() ? coefficient : coefficient * in_time(i, k);
        if (in_space.empty()) {
          row[k * width + j] += factor;
        } else {
          add_scaled<double>(width, factor, nullptr, &in_space(j, 0), row + k * width);
        }
      }
    }
  }
  const std::size_t on_grid = size - op.scalars;
  for (std::size_t s = 0; s < op.scalars; ++s) {
    for (std::size_t k = 0; k < on_grid; ++k)
      matrix[k * size + on_grid + s] = op.scalar_columns[s * on_grid + k];
    std::copy_n(&op.scalar_rows[s * size], size, matrix + (on_grid + s) * size);
  }
}

#define INSTANTIATE(Real) template struct Operator<Real>;
SPINFINITY_EACH_REAL(INSTANTIATE)

}  // namespace spinfinity
