#include "solvers/shared/dense_lu.hpp"

#include "solvers/shared/threads.hpp"

namespace spinfinity::solvers {
namespace {

constexpr double products_a_second = 2e10;

/// Where to cut a range in two, on a vector's boundary.
std::size_t half_of(std::size_t count) { return padded(count / 2); }

void scale_rows(double* x, std::size_t width, const std::vector<double>& scales) {
  for (const double scale : scales) {
    for (std::size_t w = 0; w < width; ++w) *x++ *= scale;
  }
}

}  // namespace

DenseLu::DenseLu(std::size_t size, const Kernels& use)
    : kernels_(&use),
      size_(size),
      entries_(size * padded(size)),
      pivots_(size),
      inverse_pivots_(size) {
  entries_.clear();
}

void DenseLu::factor(std::size_t threads) {
  scaling_ = equilibrate(entries_.data(), size_, matrix().stride);
  find_depths();
  factor_columns(0, size_, threads);
}

void DenseLu::find_depths() {
  depths_.resize(padded(size_) / lanes);
  for (std::size_t i = 0; i < size_; ++i) {
    const double* row = matrix()[i];
    const double* first = std::find_if(row, row + i, [](double entry) { return entry != 0; });
    depths_[(first - row) / lanes] = i + 1;
  }
  for (std::size_t p = 1; p < depths_.size(); ++p)
    depths_[p] = std::max(depths_[p], depths_[p - 1]);
}

void DenseLu::factor_checked(std::size_t threads) {
  factor(threads);
  expect_regular(condition());
}

void DenseLu::factor_columns(std::size_t first, std::size_t count, std::size_t threads) {
  if (count <= lanes) return factor_panel(first, count);
  const Rows<double> a = matrix();
  const std::size_t left = half_of(count);
  const std::size_t middle = first + left;
  const std::size_t right = padded(count - left);
  factor_columns(first, left, threads);
  const std::size_t below = depths_[middle / lanes - 1] - middle;
  const std::size_t workers =
      threads_worth(threads, static_cast<double>(below * right * left) / products_a_second);
  const std::size_t strip = padded((right + workers - 1) / workers);
  share_out((right + strip - 1) / strip, workers, [&](std::size_t job, std::size_t /*worker*/) {
    const std::size_t column = middle + job * strip;
    const std::size_t width = std::min(strip, middle + right - column);
    solve_lower(first, left, a.from(first, column), width);
    kernels_->subtract_product(below, width, left, a.from(middle, first), a.from(first, column),
                               a.from(middle, column));
  });
  factor_columns(middle, count - left, threads);
}

void DenseLu::factor_panel(std::size_t first, std::size_t count) {
  const Rows<double> a = matrix();
  const std::size_t depth = depths_[first / lanes];
  std::size_t pivot = first;
  for (std::size_t i = first; i < depth; ++i) {
    if (std::abs(a[i][first]) > std::abs(a[pivot][first])) pivot = i;
  }
  for (std::size_t k = first; k < first + count; ++k) {
    pivots_[k] = pivot;
    if (pivot != k) std::swap_ranges(a[k], a[k + 1], a[pivot]);
    if (!std::isnormal(a[k][k])) fail_as_singular("a pivot is zero");
    inverse_pivots_[k] = 1 / a[k][k];
    pivot = k + kernels_->eliminate(depth - k, k - first, a.from(k, first));
  }
}

void DenseLu::solve_lower(std::size_t first, std::size_t count, Rows<double> x,
                          std::size_t width) const {
  const Rows<double> a = matrix().from(first, first);
  if (count <= lanes) {
    for (std::size_t i = 1; i < count; ++i) {
      kernels_->subtract_product(1, width, i, a.from(i, 0), x, x.from(i, 0));
    }
    return;
  }
  const std::size_t top = half_of(count);
  solve_lower(first, top, x, width);
  kernels_->subtract_product(count - top, width, top, a.from(top, 0), x, x.from(top, 0));
  solve_lower(first + top, count - top, x.from(top, 0), width);
}

void DenseLu::solve_upper(std::size_t first, std::size_t count, Rows<double> x,
                          std::size_t width) const {
  const Rows<double> a = matrix().from(first, first);
  if (count <= lanes) {
    for (std::size_t i = count; i-- > 0;) {
      kernels_->subtract_product(1, width, count - i - 1, a.from(i, i + 1), x.from(i + 1, 0),
                                 x.from(i, 0));
      for (std::size_t w = 0; w < width; ++w) x[i][w] *= inverse_pivots_[first + i];
    }
    return;
  }
  const std::size_t top = half_of(count);
  solve_upper(first + top, count - top, x.from(top, 0), width);
  kernels_->subtract_product(top, width, count - top, a.from(0, top), x.from(top, 0), x);
  solve_upper(first, top, x, width);
}

void DenseLu::substitute(double* x) const {
  const Rows<double> a = matrix();
  for (std::size_t first = 0; first < size_; first += lanes) {
    const std::size_t end = std::min(first + lanes, size_);
    kernels_->subtract_image(end - first, first, a.from(first, 0), x, x + first);
    for (std::size_t i = first; i < end; ++i) {
      double value = x[i];
      for (std::size_t j = first; j < i; ++j) value -= a[i][j] * x[j];
      x[i] = value;
    }
  }
  for (std::size_t end = size_; end > 0;) {
    const std::size_t first = padded(end) - lanes;
    kernels_->subtract_image(end - first, size_ - end, a.from(first, end), x + end, x + first);
    for (std::size_t i = end; i-- > first;) {
      double value = x[i];
      for (std::size_t j = end - 1; j > i; --j) value -= a[i][j] * x[j];
      x[i] = value * inverse_pivots_[i];
    }
    end = first;
  }
}

void DenseLu::substitute_transposed(double* x) const {
  const Rows<double> a = matrix();
  for (std::size_t i = 0; i < size_; ++i) {
    x[i] *= inverse_pivots_[i];
    kernels_->add_multiple(size_ - i - 1, -x[i], a[i] + i + 1, x + i + 1);
  }
  for (std::size_t i = size_; i-- > 0;) kernels_->add_multiple(i, -x[i], a[i], x);
}

// Hager's method for the row-sum norm, which row exchanges do not change. The start is irregular,
// so that no symmetry hides a null vector.
double DenseLu::condition() const {
  std::vector<double> x(size_);
  for (std::size_t i = 0; i < size_; ++i) x[i] = irregular(i);
  substitute(x.data());
  const auto worst = std::max_element(x.begin(), x.end(),
                                      [](double a, double b) { return std::abs(a) < std::abs(b); });
  if (!std::isfinite(*worst)) return std::abs(*worst);
  std::fill(x.begin(), x.end(), 0.0);
  *worst = 1;
  substitute_transposed(x.data());
  return scaling_.norm * absolute_sum(x);
}

void DenseLu::solve(double* x, std::size_t width) const {
  const Rows<double> rows{x, width};
  scale_rows(x, width, scaling_.rows);
  for (std::size_t k = 0; k < size_; ++k) {
    if (pivots_[k] != k) std::swap_ranges(rows[k], rows[k + 1], rows[pivots_[k]]);
  }
  if (width == 1) {
    substitute(x);
  } else {
    solve_lower(0, size_, rows, width);
    solve_upper(0, size_, rows, width);
  }
  scale_rows(x, width, scaling_.columns);
}

DenseLu factor_whole(const sdk::Operator& op, std::size_t threads) {
  const std::size_t n = op.unknowns();
  DenseLu lu(n);
  const Rows<double> rows = lu.matrix();
  op->dense(op.operator->(), rows.first);
  // Spreads the rows out to their padded length.
  for (std::size_t i = n; rows.stride > n && i-- > 0;) {
    if (i > 0) std::copy_backward(rows.first + i * n, rows.first + (i + 1) * n, rows[i] + n);
    std::fill(rows[i] + n, rows[i + 1], 0.0);
  }
  lu.factor_checked(threads);
  return lu;
}

}  // namespace spinfinity::solvers
