// Matrix products at each working precision, all on the vector units.
#pragma once

#include <cstddef>

#include "foundation/numeric/big.hpp"

namespace spinfinity {

/// c (m x n) = a (m x k) b (k x n), row-major with the given row strides.
void multiply_strided(std::size_t m, std::size_t n, std::size_t k, const double* a, std::size_t lda,
                      const double* b, std::size_t ldb, double* c, std::size_t ldc);

inline void multiply(std::size_t m, std::size_t n, std::size_t k, const double* a, const double* b,
                     double* c) {
  multiply_strided(m, n, k, a, k, b, n, c, n);
}

// These cut their factors into slices whose products are exact in double (Ozaki's scheme). An entry
// is accurate relative to the largest of its row of a times the largest of its column of b.
void multiply(std::size_t m, std::size_t n, std::size_t k, const long double* a,
              const long double* b, long double* c);
void multiply(std::size_t m, std::size_t n, std::size_t k, const Big* a, const Big* b, Big* c);

}  // namespace spinfinity
