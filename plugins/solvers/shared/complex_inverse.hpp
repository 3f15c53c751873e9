// The inverse of a small complex matrix. A product with it is several times as fast as the
// substitutions in its LU factors, and the host corrects what it loses.
#pragma once

#include "solvers/shared/kernels.hpp"

namespace spinfinity::solvers {

class ComplexInverse {
 public:
  /// A matrix of zeros, to be filled through `real` and `imaginary`.
  explicit ComplexInverse(std::size_t size = 0);

  [[nodiscard]] Rows<double> real() const { return {entries_.data(), 2 * padded(size_)}; }
  [[nodiscard]] Rows<double> imaginary() const { return real().from(0, padded(size_)); }

  /// Fails if the matrix is singular to working precision.
  void invert();
  /// Multiplies `count` row vectors by the inverse. Their imaginary parts follow their real parts.
  void apply(std::size_t count, Rows<double> x, Buffer& scratch) const;

  static double seconds(double size) { return size * size * (size * 3e-10 + 1e-8); }

 private:
  std::size_t size_;
  Buffer entries_;
};

}  // namespace spinfinity::solvers
