// Terms on a plane of two space coordinates, x and y, with complex weights.
#pragma once

#include <complex>

#include "solvers/shared/kernels.hpp"
#include "solvers/tensor/plan.hpp"

namespace spinfinity::solvers {

struct PlaneTerm {
  std::complex<double> scale;
  /// Indices into the factors of each side.
  std::size_t x, y;
};
using PlaneTerms = std::vector<PlaneTerm>;

/// A complex field is [node in y][real, imaginary][node in x], with its rows padded.
class Plane {
 public:
  Plane(Side along_x, Side along_y);

  [[nodiscard]] std::size_t width() const { return x.axis->points; }
  [[nodiscard]] std::size_t height() const { return y.axis->points; }
  [[nodiscard]] std::size_t stride() const { return padded(width()); }
  [[nodiscard]] std::size_t size() const { return 2 * height() * stride(); }

  /// to += factor times the terms of `from`. Both must lie in a Buffer.
  void add_image(const PlaneTerms& terms, std::complex<double> factor, const double* from,
                 double* to, Buffer& scratch) const;

  Side x, y;

 private:
  /// For each factor along x: its values, padded, or if it has a matrix the transpose of both.
  std::vector<Buffer> along_x_;
};

}  // namespace spinfinity::solvers
