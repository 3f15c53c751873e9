#include "foundation/numeric/polynomials.hpp"

#include <algorithm>

namespace spinfinity {

template <class Real>
Interpolation<Real>::Interpolation(std::vector<Real> nodes) : nodes_(std::move(nodes)) {
  // Partial products leave the range of double on large grids. The factor 4 keeps whole ones in it.
  using Wide = std::conditional_t<is_big<Real>, Big, long double>;
  const Wide four = 4;
  weights_.reserve(nodes_.size());
  for (std::size_t j = 0; j < nodes_.size(); ++j) {
    Wide product = 1;
    for (std::size_t k = 0; k < nodes_.size(); ++k) {
      if (k != j) product *= four * (Wide(nodes_[j]) - nodes_[k]);
    }
    weights_.push_back(convert<Real>(1 / product));
  }
}

template <class Real>
Matrix<Real> Interpolation<Real>::to(const std::vector<Real>& targets) const {
  const std::size_t count = nodes_.size();
  Matrix<Real> matrix(targets.size(), count);
  for (std::size_t i = 0; i < targets.size(); ++i) {
    const auto hit = std::lower_bound(nodes_.begin(), nodes_.end(), targets[i]);
    if (hit != nodes_.end() && *hit == targets[i]) {
      matrix(i, hit - nodes_.begin()) = 1;
      continue;
    }
    Real sum = 0;
    for (std::size_t j = 0; j < count; ++j) {
      sum += matrix(i, j) = weights_[j] / (targets[i] - nodes_[j]);
    }
    const Real scale = 1 / sum;
    for (std::size_t j = 0; j < count; ++j) matrix(i, j) *= scale;
  }
  return matrix;
}

template <class Real>
Matrix<Real> Interpolation<Real>::derivative(int order) const {
  // Welfert's recursion. Each diagonal entry makes its row sum to zero, which constants need.
  const std::size_t count = nodes_.size();
  Matrix<Real> matrix(count, count);
  std::vector<Real> inverse_gaps(count);
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t j = 0; j < count; ++j) inverse_gaps[j] = 1 / (nodes_[i] - nodes_[j]);
    inverse_gaps[i] = 0;
    Real* row = &matrix(i, 0);
    row[i] = 1;
    for (int step = 1; step <= order; ++step) {
      const Real diagonal = row[i] / weights_[i];
      const Real factor = step;
      for (std::size_t j = 0; j < count; ++j)
        row[j] = factor * (weights_[j] * diagonal - row[j]) * inverse_gaps[j];
      // From the far ends inward, so that the small entries come first.
      Real before = 0;
      Real after = 0;
      for (std::size_t j = 0; j < i; ++j) before += row[j];
      for (std::size_t j = count; --j > i;) after += row[j];
      row[i] = -(before + after);
    }
  }
  return matrix;
}

template <class Real>
Matrix<Real> Interpolation<Real>::to_chebyshev() const {
  const std::size_t degree = nodes_.size() - 1;
  if (degree == 0) return Matrix<Real>::single(1);
  // A cosine transform of the values at the extrema, where T_j is -+cos(pi j k / degree).
  const std::vector<Real> extrema = chebyshev_extrema<Real>(degree);
  std::vector<Real> cosines(2 * degree);
  for (std::size_t k = 0; k <= degree; ++k) {
    cosines[k] = cosines[(2 * degree - k) % (2 * degree)] = (2 - 4 * extrema[k]) / Real(degree);
  }
  const Real half = 0.5;
  Matrix<Real> transform(degree + 1, degree + 1);
  for (std::size_t j = 0; j <= degree; ++j) {
    std::size_t angle = j % 2 * degree;
    for (std::size_t k = 0; k <= degree; ++k) {
      transform(j, k) = cosines[angle];
      if (j == 0 || j == degree) transform(j, k) *= half;
      angle += angle + j < 2 * degree ? j : j - 2 * degree;
    }
    transform(j, 0) *= half;
    transform(j, degree) *= half;
  }
  return nodes_ == extrema ? transform : transform * to(extrema);
}

template <class Real>
std::vector<Real> chebyshev_extrema(std::size_t degree) {
  std::vector<Real> points(degree + 1, Real(0.5));
  const Real step = pi<Real>() / Real(2 * std::max<std::size_t>(degree, 1));
  for (std::size_t k = 0; 2 * k < degree; ++k) {
    const Real sine = sin(step * Real(k));
    points[k] = sine * sine;
    points[degree - k] = 1 - points[k];
  }
  return points;
}

template <class Real>
Quadrature<Real>::Quadrature(std::size_t count) : weights(count, Real(1) / Real(count)) {
  // The roots of T_count lie halfway between its extrema in angle.
  const std::vector<Real> finer = chebyshev_extrema<Real>(2 * count);
  for (std::size_t p = 0; p < count; ++p) points.push_back(finer[2 * p + 1]);
  const Matrix<Real> table = chebyshev_table(count, points);
  for (std::size_t j = 2; j < count; j += 2) {
    const Real integral = Real(2) / (Real(count) * Real(j * j - 1));
    for (std::size_t p = 0; p < count; ++p) weights[p] -= integral * table(j, p);
  }
}

template <class Real>
Matrix<Real> chebyshev_table(std::size_t count, const std::vector<Real>& points, int order) {
  const std::size_t size = points.size();
  const Matrix<Real> lower = order > 0 ? chebyshev_table(count, points, order - 1) : Matrix<Real>();
  const Real weight = 4 * order;
  Matrix<Real> table(count, size);
  std::vector<Real> twice(size);
  for (std::size_t p = 0; p < size; ++p) {
    twice[p] = 4 * points[p] - 2;
    if (order == 0) table(0, p) = 1;
    if (count > 1 && order < 2) table(1, p) = order == 0 ? twice[p] / 2 : Real(2);
  }
  for (std::size_t j = 2; j < count; ++j) {
    for (std::size_t p = 0; p < size; ++p) {
      table(j, p) = twice[p] * table(j - 1, p) - table(j - 2, p);
    }
    for (std::size_t p = 0; order > 0 && p < size; ++p) table(j, p) += weight * lower(j - 1, p);
  }
  return table;
}

// NOLINTBEGIN(bugprone-macro-parentheses)
#define INSTANTIATE(Real)                                    \
  template class Interpolation<Real>;                        \
  template struct Quadrature<Real>;                          \
  template std::vector<Real> chebyshev_extrema(std::size_t); \
  template Matrix<Real> chebyshev_table(std::size_t, const std::vector<Real>&, int);
// NOLINTEND(bugprone-macro-parentheses)
SPINFINITY_EACH_REAL(INSTANTIATE)

}  // namespace spinfinity
