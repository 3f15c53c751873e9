// One Chebyshev series for a function on one box.
#pragma once

#include "input/settings/function_fit.hpp"

namespace spinfinity {

template <class Real>
struct PieceBox {
  std::vector<Real> low, high;
};

struct FittedPiece {
  PiecewiseSeries::Piece series{};
  /// The largest difference from the function, and where it is, as fractions of the box.
  double residual = 0;
  std::vector<double> worst{};
  /// The standard deviation of the function's own noise.
  double noise = 0;
  /// The argument along which the coefficients fall least.
  std::size_t roughest = 0;

  /// Below this, cutting the box gains nothing. `unit` is the rounding of the largest value.
  [[nodiscard]] bool is_resolved(double unit) const { return residual <= 200 * unit + 30 * noise; }
};

/// `size` is the largest value so far, and grows.
template <class Real>
FittedPiece fit_piece(const FitRequest<Real>& request, const PieceBox<Real>& box, double& size);

}  // namespace spinfinity
