// Operators along one axis, on the coefficients of T_j(2 x - 1). An equation of order K is written
// in the ultraspherical polynomials C^(K), where derivatives and polynomial factors are banded.
#pragma once

#include "engine/spectrum/complex_number.hpp"

namespace spinfinity {

/// The series `factor` times the derivative of that order, on `columns` coefficients.
template <class Real>
struct LineOperator {
  ComplexVector<Real> factor;
  int order;
  std::size_t columns;

  /// The first `count` coefficients of its image, in C^(basis).
  [[nodiscard]] std::vector<Segment<Real>> coefficients(int basis, std::size_t count) const;
  /// For a constant factor.
  [[nodiscard]] Segment<Real> at(const Real& unit) const;
  [[nodiscard]] Segment<Real> integral() const;
};

}  // namespace spinfinity
