#include "foundation/numeric/multiply_vector.hpp"

#include <Eigen/Core>

namespace spinfinity {
namespace {

/// y = matrix x. The stride is between rows or between columns, as `Order` says.
template <int Order, class Real>
void product(Eigen::Index rows, Eigen::Index columns, const Real* matrix, Eigen::Index stride,
             const Real* x, Real* y) {
  using Matrix = Eigen::Matrix<Real, Eigen::Dynamic, Eigen::Dynamic, Order>;
  using Vector = Eigen::VectorX<Real>;
  Vector::Map(y, rows).noalias() =
      Matrix::Map(matrix, rows, columns, Eigen::OuterStride<>(stride)) * Vector::Map(x, columns);
}

}  // namespace

template <class Real>
void matrix_times_vector(std::size_t m, std::size_t k, const Real* a, std::size_t lda,
                         const Real* b, Real* c) {
  product<Eigen::RowMajor>(m, k, a, lda, b, c);
}

template <class Real>
void vector_times_matrix(std::size_t n, std::size_t k, const Real* a, const Real* b,
                         std::size_t ldb, Real* c) {
  product<Eigen::ColMajor>(n, k, b, ldb, a, c);
}

using std::size_t;
template void matrix_times_vector(size_t, size_t, const double*, size_t, const double*, double*);
template void vector_times_matrix(size_t, size_t, const double*, const double*, size_t, double*);
template void matrix_times_vector(size_t, size_t, const long double*, size_t, const long double*,
                                  long double*);
template void vector_times_matrix(size_t, size_t, const long double*, const long double*, size_t,
                                  long double*);

}  // namespace spinfinity
