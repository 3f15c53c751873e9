// Sums Chebyshev series in several coordinates. Everything that evaluates a solution does it here.
#pragma once

#include <map>
#include <span>

#include "foundation/numeric/array.hpp"

namespace spinfinity {

/// For each axis, positions in [0, 1]. An axis that the series lack has none.
template <class Real>
using Units = PerAxis<std::vector<Real>>;

/// Series of one size, and their derivatives by the units, on the product of the positions.
template <class Real>
class SeriesOnGrid {
 public:
  /// `terms` counts the coefficients along each axis.
  SeriesOnGrid(const Extents& terms, Units<Real> units);

  [[nodiscard]] const Extents& extents() const { return extents_; }
  /// The values last until the next call.
  std::span<const Real> operator()(const Real* coefficients, const Orders& orders = {});

 private:
  Extents terms_, extents_;
  Units<Real> units_;
  PerAxis<std::map<int, LineMap<Real>>> tables_;
  TensorProduct<Real> product_;
};

/// The same at scattered points: point p is entry p of each axis's positions.
template <class Real>
class SeriesAtPoints {
 public:
  SeriesAtPoints(const Extents& terms, Units<Real> units)
      : terms_(terms), units_(std::move(units)) {}

  [[nodiscard]] const Units<Real>& units() const { return units_; }
  std::vector<Real> operator()(const Real* coefficients, const Orders& orders = {});

 private:
  const Matrix<Real>& table(std::size_t axis, int order);

  Extents terms_;
  Units<Real> units_;
  PerAxis<std::map<int, Matrix<Real>>> tables_;
};

}  // namespace spinfinity
