// Dense algebra on the few rows of a system, for decisions about it. Eigen does the work, in one
// file, since its decompositions are slow to compile.
#pragma once

#include <complex>
#include <optional>

#include "foundation/numeric/matrix.hpp"

namespace spinfinity::dense {

using Complex = std::complex<long double>;
using Vector = std::vector<Complex>;
using Rows = Matrix<Complex>;

/// The rows that complete pivoting picks, as long as a pivot is above the floor.
std::vector<std::size_t> pivot_rows(const Rows& matrix, long double floor);

/// The number of independent vectors, whatever the scale of each vector and of each entry.
std::size_t rank(const std::vector<Vector>& vectors, long double tolerance);

/// x with a x = b; nothing if a is singular to double precision.
std::optional<Rows> solve(const Rows& a, const Rows& b);

/// A root k of a matrix polynomial, as 1/(k - shift), and its null vector.
struct Root {
  Complex reciprocal;
  Vector vector;
};

/// The roots of the sum of coefficients[j] k^j, nearest to the shift first; those at infinity have
/// the reciprocal 0. Nothing, if the shift is a root itself.
std::optional<std::vector<Root>> polynomial_roots(const std::vector<Rows>& coefficients,
                                                  Complex shift);

}  // namespace spinfinity::dense
