// Polynomials on [0, 1]: through given nodes, and as series in T_j(2 x - 1).
#pragma once

#include "foundation/numeric/matrix.hpp"

namespace spinfinity {

/// The polynomial through distinct nodes, in barycentric form. The nodes as rounded are the true
/// ones, so their rounding costs no accuracy.
template <class Real>
class Interpolation {
 public:
  explicit Interpolation(std::vector<Real> nodes);

  [[nodiscard]] const std::vector<Real>& nodes() const { return nodes_; }
  /// From values at the nodes to values at the targets.
  [[nodiscard]] Matrix<Real> to(const std::vector<Real>& targets) const;
  /// From values to those of the derivative, at the nodes. The order is at least 1.
  [[nodiscard]] Matrix<Real> derivative(int order) const;
  /// From values to Chebyshev coefficients.
  [[nodiscard]] Matrix<Real> to_chebyshev() const;

 private:
  std::vector<Real> nodes_, weights_;
};

/// The extrema of T_degree, ascending; for degree 0, the midpoint.
template <class Real>
std::vector<Real> chebyshev_extrema(std::size_t degree);

/// Fejér's rule on [0, 1], which has no point at either end.
template <class Real>
struct Quadrature {
  explicit Quadrature(std::size_t count);
  std::vector<Real> points, weights;
};

/// Entry (j, p) is the derivative of that order, by x, of T_j(2 x - 1) at point p.
template <class Real>
Matrix<Real> chebyshev_table(std::size_t count, const std::vector<Real>& points, int order = 0);

}  // namespace spinfinity
