#include "engine/linear/precise_lu.hpp"

#include <algorithm>
#include <numeric>

namespace spinfinity {
namespace {

constexpr std::size_t panel_width = 32;

// y -= factor * x, without a new number for each entry.
void subtract_multiple(const Big& factor, const Big* x, Big* y, std::size_t count) {
  if (mpfr_zero_p(factor.get())) return;
  Big product;
  for (std::size_t j = 0; j < count; ++j) {
    mpfr_mul(product.get(), factor.get(), x[j].get(), MPFR_RNDN);
    y[j] -= product;
  }
}

void subtract_dot(const Big* a, const Big* b, std::size_t count, Big& sum) {
  Big product;
  for (std::size_t j = 0; j < count; ++j) {
    mpfr_mul(product.get(), a[j].get(), b[j].get(), MPFR_RNDN);
    sum -= product;
  }
}

}  // namespace

PreciseLu::PreciseLu(Matrix<Big> matrix) : lu_(std::move(matrix)), order_(lu_.rows) {
  std::iota(order_.begin(), order_.end(), 0);
  equilibrate();
  for (std::size_t first = 0; first < lu_.rows && !is_singular_; first += panel_width) {
    const std::size_t last = std::min(first + panel_width, lu_.rows);
    factor_panel(first, last);
    if (last < lu_.rows) update_the_rest(first, last);
  }
}

double PreciseLu::seconds(double size) {
  const double words = static_cast<double>(PrecisionScope::bits()) / 256;
  return size * size * (3e-6 + 4e-9 * size) * words * std::sqrt(words);
}

void PreciseLu::equilibrate() {
  for (std::size_t i = 0; i < lu_.rows; ++i) {
    const int exponent = exponents_.emplace_back(-largest_exponent(&lu_(i, 0), lu_.columns));
    for (std::size_t j = 0; j < lu_.columns; ++j)
      mpfr_mul_2si(lu_(i, j).get(), lu_(i, j).get(), exponent, MPFR_RNDN);
  }
}

void PreciseLu::factor_panel(std::size_t first, std::size_t last) {
  for (std::size_t k = first; k < last; ++k) {
    std::size_t pivot = k;
    for (std::size_t i = k + 1; i < lu_.rows; ++i) {
      if (mpfr_cmpabs(lu_(i, k).get(), lu_(pivot, k).get()) > 0) pivot = i;
    }
    is_singular_ = !mpfr_regular_p(lu_(pivot, k).get());
    if (is_singular_) return;
    if (pivot != k) std::swap_ranges(&lu_(k, 0), &lu_(k, 0) + lu_.columns, &lu_(pivot, 0));
    std::swap(order_[k], order_[pivot]);
    for (std::size_t i = k + 1; i < lu_.rows; ++i)
      subtract_multiple(lu_(i, k) /= lu_(k, k), &lu_(k, k) + 1, &lu_(i, k) + 1, last - k - 1);
  }
}

void PreciseLu::update_the_rest(std::size_t first, std::size_t last) {
  const std::size_t rest = lu_.rows - last;
  Matrix<Big> lower(rest, last - first, {});
  Matrix<Big> upper(last - first, rest, {});
  for (std::size_t i = first; i < last; ++i) {
    for (std::size_t k = first; k < i; ++k)
      subtract_multiple(lu_(i, k), &lu_(k, last), &lu_(i, last), rest);
    upper.values.insert(upper.values.end(), &lu_(i, last), &lu_(i, last) + rest);
  }
  for (std::size_t i = last; i < lu_.rows; ++i)
    lower.values.insert(lower.values.end(), &lu_(i, first), &lu_(i, last));
  const Matrix<Big> product = lower * upper;
  for (std::size_t i = 0; i < rest; ++i) {
    for (std::size_t j = 0; j < rest; ++j) lu_(last + i, last + j) -= product(i, j);
  }
}

void PreciseLu::solve(Big* vector) const {
  const std::size_t n = lu_.rows;
  std::vector<Big> x;
  x.reserve(n);
  for (const std::size_t row : order_) x.push_back(ldexp(vector[row], exponents_[row]));
  for (std::size_t i = 0; i < n; ++i) subtract_dot(&lu_(i, 0), x.data(), i, x[i]);
  for (std::size_t i = n; i-- > 0;) {
    subtract_dot(&lu_(i, i) + 1, &x[i] + 1, n - i - 1, x[i]);
    x[i] /= lu_(i, i);
  }
  std::ranges::move(x, vector);
}

}  // namespace spinfinity
