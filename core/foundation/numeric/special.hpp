// Special functions of real arguments, to the working precision. None throws: a value that is not
// real is NaN.
#pragma once

#include "foundation/numeric/real.hpp"

namespace spinfinity {

/// The principal branch of the w with w exp(w) = x. An x that is below -1/e only by rounding
/// gives -1.
template <class Real>
Real lambert_w(const Real& x);

/// Bessel's function of the first kind, of any real order. For x < 0 it is real only at integer
/// orders. An order above two million gives NaN where order/2 <= x < order^2/16.
template <class Real>
Real bessel_j(const Real& order, const Real& x);

/// Bessel's function of the second kind, for x >= 0 and the same orders.
template <class Real>
Real bessel_y(const Real& order, const Real& x);

}  // namespace spinfinity
