// A pair of matrices in a basis where both are triangular, but for blocks of two rows.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

namespace spinfinity::solvers {

/// Matrices are square and row-major. forward * pair[1] * backward is the triangle, and
/// forward * pair[0] * backward is 1 - mix * triangle.
struct SchurForm {
  std::vector<double> forward, backward, triangle;
  double mix;
  /// Where each diagonal block starts, and then the size.
  std::vector<std::size_t> starts;
};

/// The first of the pair should be the higher derivative: dividing by it gives an integral, whose
/// rounding does the least harm.
SchurForm schur_form(std::size_t size, const std::array<std::vector<double>, 2>& pair);

}  // namespace spinfinity::solvers
