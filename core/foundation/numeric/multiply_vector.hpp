// Products in which one factor is a vector. Tiles and slices gain nothing there, so Eigen does
// them.
#pragma once

#include <cstddef>

namespace spinfinity {

/// c (m) = a (m x k) b (k), where a is row-major with stride lda. For double and long double.
template <class Real>
void matrix_times_vector(std::size_t m, std::size_t k, const Real* a, std::size_t lda,
                         const Real* b, Real* c);

/// c (n) = a (k) b (k x n), where b is row-major with stride ldb.
template <class Real>
void vector_times_matrix(std::size_t n, std::size_t k, const Real* a, const Real* b,
                         std::size_t ldb, Real* c);

}  // namespace spinfinity
