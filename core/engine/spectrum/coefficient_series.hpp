// The Chebyshev series of a complex coefficient on one domain.
#pragma once

#include "engine/discrete/grid.hpp"
#include "engine/spectrum/complex_number.hpp"

namespace spinfinity {

template <class Real>
struct CoefficientSeries {
  Extents extents = one_point;
  /// Those below round-off are zero, and none is beyond the last that is not.
  ComplexVector<Real> values{};
  /// For each axis: more samples would change nothing.
  PerAxis<bool> is_resolved = on_every_axis(true);
};

/// `at` has the unit along each axis at which it is taken, or no_expr. It takes more samples until
/// the series has fallen to round-off, or has `most` terms.
template <class Real>
CoefficientSeries<Real> coefficient_series(const System& system, std::size_t domain,
                                           const Parts& coefficient, const PerAxis<Expr>& at,
                                           const Resolution& most, const Origin& origin);

}  // namespace spinfinity
