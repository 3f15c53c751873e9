// Piecewise Chebyshev series for a function that can be called.
#pragma once

#include <functional>

#include "input/settings/fit.hpp"

namespace spinfinity {

/// A real function that can be evaluated anywhere inside a box. Real is long double or Big.
template <class Real>
struct FitRequest {
  std::function<std::vector<Real>(const Columns<Real>& points)> function;
  /// Along each argument: the ends, and between them any known breaks.
  Columns<Real> edges;
  /// The relative error of its values.
  double rounding;
  /// Errors are relative to this, if the function is smaller.
  double least_size = 0;
  /// Whether it is known to be a polynomial between the edges, so that nothing hides between nodes.
  bool is_series = false;
  /// With one argument: whether -1 and 1 stand for infinity.
  bool is_compactified = false;
};

/// Chebyshev series to rounding, or to the function's own noise. The box is cut at steps, kinks and
/// sharp features. The function is never called on the box's faces.
template <class Real>
Fit fit_function(const FitRequest<Real>& request);

}  // namespace spinfinity
