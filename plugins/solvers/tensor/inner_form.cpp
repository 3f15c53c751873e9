#include "solvers/tensor/inner_form.hpp"

#include "solvers/shared/kernels.hpp"
#include "solvers/tensor/outer_form.hpp"

namespace spinfinity::solvers {
namespace {

/// Rewrites rows [first, end) of series[row][columns] from C^(order) in C^(order + 1), where
/// C^(0) is T. The rows outside must be zero, as must the first two unless `first` is 0.
void raise_order(int order, double* series, std::size_t first, std::size_t end,
                 std::size_t columns) {
  for (std::size_t j = first; j < end; ++j) {
    const double weight = order > 0 ? order / (j + 1.0 * order) : j > 0 ? 0.5 : 1;
    for (std::size_t c = 0; c < columns; ++c) series[j * columns + c] *= weight;
  }
  for (std::size_t i = first * columns; i + 2 * columns < end * columns; ++i) {
    series[i] -= series[i + 2 * columns];
  }
}

/// The same matrix, without the diagonals that are zero.
Strip trimmed(const Strip& wide) {
  std::size_t below = 0;
  std::size_t above = 0;
  for (std::size_t j = 0; j < wide.size; ++j) {
    for (std::size_t i = wide.first_row(j); i < wide.end_row(j); ++i) {
      if (wide.at(i, j) == 0) continue;
      below = std::max(below, std::max(i, j) - j);
      above = std::max(above, std::max(i, j) - i);
    }
  }
  Strip strip(wide.size, below, above);
  for (std::size_t j = 0; j < strip.size; ++j) {
    for (std::size_t i = strip.first_row(j); i < strip.end_row(j); ++i)
      strip.at(i, j) = wide.at(i, j);
  }
  return strip;
}

/// Moves column j out of `column`, which it leaves zero.
void take_column(Strip& strip, std::size_t j, Series& column) {
  for (std::size_t i = strip.first_row(j); i < strip.end_row(j); ++i) {
    strip.at(i, j) = std::exchange(column[i], 0);
  }
}

void add_multiple(double scale, const Strip& strip, std::size_t j, double* column) {
  for (std::size_t i = strip.first_row(j); i < strip.end_row(j); ++i)
    column[i] += scale * strip.at(i, j);
}

InnerFactor nodal_factor(const Factor& factor, std::size_t n) {
  const double* entries = factor.matrix->entries;
  if (entries != nullptr && n > 1) return FullRows(n, nodal_matrix(factor, n));
  Strip diagonal(n, 0, 0);
  for (std::size_t i = 0; i < n; ++i) {
    diagonal.at(i, i) = value_or_one(factor.values, i) * (entries != nullptr ? *entries : 1);
  }
  return diagonal;
}

Strip combine(const Series& weights, const std::vector<Strip>& monomials) {
  const Strip& widest = monomials[weights.size() - 1];
  Strip sum(widest.size, widest.below, widest.above);
  for (std::size_t p = 0; p < weights.size(); ++p) {
    for (std::size_t j = 0; j < sum.size; ++j)
      add_multiple(weights[p], monomials[p], j, &sum.at(0, j));
  }
  return trimmed(sum);
}

}  // namespace

InnerForm::InnerForm(const Plan& plan) : axis_(plan.inner.axis) {
  const std::size_t n = axis_->points;
  factors_.reserve(plan.inner.factors.size());
  if (!plan.inner_nodes) {
    for (const Factor& factor : plan.inner.factors) factors_.push_back(nodal_factor(factor, n));
    return;
  }
  order_ = 1;
  std::vector<std::size_t> degrees(3);
  for (const Factor& factor : plan.inner.factors) {
    const int derivative = factor.matrix->derivative;
    order_ = std::max(order_, derivative);
    degrees[derivative] = std::max(degrees[derivative], factor.polynomial.size() - 1);
  }
  nodes_ = *plan.inner_nodes;
  for (int order = 0; order < order_; ++order) raise_order(order, nodes_.data(), 0, n + 1, 1);
  for (double& coefficient : nodes_) coefficient /= nodes_[n];
  while (nodes_[fold_from_] == 0) ++fold_from_;
  trial_values_ = trial_values(*axis_);

  std::vector<std::vector<Strip>> parts;
  for (int d = 0; d <= order_; ++d) parts.push_back(monomials(d, degrees[d]));
  for (const Factor& factor : plan.inner.factors) {
    factors_.emplace_back(combine(factor.polynomial, parts[factor.matrix->derivative]));
  }
}

void InnerForm::reduce(double* series) const {
  const std::size_t n = axis_->points;
  const double top = std::exchange(series[n], 0);
  for (std::size_t i = fold_from_; top != 0 && i < n; ++i) series[i] -= top * nodes_[i];
}

Strip InnerForm::derivative_matrix(int derivative) const {
  const std::size_t n = axis_->points;
  const std::size_t anchored = axis_->anchored;
  Strip strip(n, anchored, 2 * order_ + 1);
  Series column(n + 1);
  for (std::size_t j = 0; j < n; ++j) {
    // By x, T_k' = k C^(1)_(k-1) and T_k'' = 2 k C^(2)_(k-2). Each d/dunit brings a factor 2.
    for (std::size_t k = std::max<std::size_t>(j, derivative); k <= j + anchored; ++k) {
      column[k - derivative] = derivative == 0 ? 1 : (derivative == 1 ? 2.0 : 8.0) * k;
    }
    for (int order = derivative; order < order_; ++order) {
      raise_order(order, column.data(), strip.first_row(j), j + anchored + 1, 1);
    }
    reduce(column.data());
    take_column(strip, j, column);
  }
  return strip;
}

std::vector<Strip> InnerForm::monomials(int derivative, std::size_t degree) const {
  const std::size_t n = axis_->points;
  // x C_i = rises[i] C_(i+1) + (1 - rises[i]) C_(i-1).
  Series rises(n);
  for (std::size_t i = 0; i < n; ++i) rises[i] = (i + 1.0) / (2.0 * (i + order_));
  std::vector<Strip> strips;
  strips.reserve(degree + 1);
  strips.push_back(derivative_matrix(derivative));
  Series column(n + 1);
  for (std::size_t p = 1; p <= degree; ++p) {
    const Strip& last = strips.back();
    Strip next(n, last.below + 1, last.above + 1);
    for (std::size_t j = 0; j < n; ++j) {
      for (std::size_t i = last.first_row(j); i < last.end_row(j); ++i) {
        const double value = (p == 1 ? 1 : 2) * last.at(i, j);
        column[i + 1] += value * rises[i];
        if (i > 0) column[i - 1] += value * (1 - rises[i]);
      }
      reduce(column.data());
      if (p > 1) add_multiple(-1, strips[p - 2], j, column.data());
      take_column(next, j, column);
    }
    strips.push_back(std::move(next));
  }
  return strips;
}

void InnerForm::to_equations(const double* values, double* equations, std::size_t columns,
                             Buffer& scratch) const {
  const std::size_t n = axis_->points;
  if (order_ == 0) {
    std::copy_n(values, n * columns, equations);
    return;
  }
  // An anchored axis has one coefficient more, which has no room among the equations.
  const std::size_t terms = n + axis_->anchored;
  double* series = scratch.at_least((terms + n) * columns);
  transform(axis_->to_chebyshev, terms, values, series, columns, series + terms * columns);
  for (int order = 0; order < order_; ++order) raise_order(order, series, 0, terms, columns);
  for (std::size_t i = fold_from_; terms > n && i < n; ++i) {
    kernels().add_multiple(columns, -nodes_[i], series + n * columns, series + i * columns);
  }
  std::copy_n(series, n * columns, equations);
}

void InnerForm::to_values(const double* unknowns, double* values, std::size_t columns,
                          Buffer& scratch) const {
  const std::size_t n = axis_->points;
  if (order_ == 0) {
    std::copy_n(unknowns, n * columns, values);
  } else {
    transform(trial_values_.data(), n, unknowns, values, columns, scratch.at_least(n * columns));
  }
}

void InnerForm::transform(const double* matrix, std::size_t rows, const double* from, double* to,
                          std::size_t columns, double* copy) const {
  const std::size_t n = axis_->points;
  std::copy_n(from, n * columns, copy);
  kernels().multiply(rows, columns, n, {matrix, n}, {copy, columns}, {to, columns});
}

}  // namespace spinfinity::solvers
