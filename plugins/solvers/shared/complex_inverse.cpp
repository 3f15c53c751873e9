#include "solvers/shared/complex_inverse.hpp"

#include "solvers/shared/scaling.hpp"

namespace spinfinity::solvers {

ComplexInverse::ComplexInverse(std::size_t size) : size_(size), entries_(2 * size * padded(size)) {
  entries_.clear();
}

void ComplexInverse::invert() {
  const Rows<double> a = real();
  const std::size_t half = padded(size_);
  // The columns first, since a caller that multiplies row vectors has its equations there.
  std::vector<double> columns(a.stride);
  for (std::size_t i = 0; i < size_; ++i) kernels().raise_maxima(a.stride, 1, a[i], columns.data());
  for (std::size_t j = 0; j < half; ++j) {
    const double most = std::max(columns[j], columns[half + j]);
    if (j < size_ && most == 0) fail_as_singular("an equation holds no unknown");
    columns[j] = columns[half + j] = j < size_ ? normaliser(most) : 0;
  }
  std::vector<double> rows(a.stride);
  const std::vector<double> ones(a.stride, 1);
  for (std::size_t i = 0; i < size_; ++i) {
    const double sum = kernels().scale_and_sum(a.stride, 1, columns.data(), a[i]);
    if (!std::isfinite(sum)) sdk::fail_numerically("the matrix has an entry that is not finite");
    if (sum == 0) fail_as_singular("an unknown is in no equation");
    kernels().scale_and_sum(a.stride, rows[i] = normaliser(sum), ones.data(), a[i]);
  }

  std::vector<std::size_t> pivots(size_);
  const Buffer scratch(2 * lanes * (size_ + a.stride));
  for (std::size_t first = 0; first < size_; first += lanes) {
    if (!kernels().invert_columns(size_, first, a, pivots.data(), scratch.data()))
      fail_as_singular("a pivot is zero");
  }

  // Exchanges of rows leave the inverse with those of its columns.
  for (std::size_t k = size_; k-- > 0;) {
    for (std::size_t i = 0; pivots[k] != k && i < 2 * size_; ++i)
      std::swap(entries_[i * half + k], entries_[i * half + pivots[k]]);
  }
  std::copy_n(rows.begin(), size_, &rows[half]);
  for (std::size_t i = 0; i < size_; ++i) {
    expect_regular(2 * kernels().largest(a.stride, a[i]));
    kernels().scale_and_sum(a.stride, columns[i], rows.data(), a[i]);
  }
}

void ComplexInverse::apply(std::size_t count, Rows<double> x, Buffer& scratch) const {
  const std::size_t half = padded(size_);
  const Rows<double> products{scratch.at_least(4 * count * half), 2 * half};
  kernels().multiply(2 * count, 2 * half, size_, x, real(), products);
  kernels().join_products(count, size_, products, x);
}

}  // namespace spinfinity::solvers
