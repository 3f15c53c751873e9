// Richardson's extrapolation of a sequence to its limit.
#pragma once

#include "engine/solution/error_bounds.hpp"

namespace spinfinity {

template <class Real>
struct Measured {
  /// NaN if it diverges.
  Real value;
  long double error;
};

/// The limit of values whose distance from a point falls fourfold from each to the next. Only
/// differences that are well above the errors count as a sign that it diverges. Nothing, if too few
/// are finite.
template <class Real>
std::optional<Measured<Real>> extrapolate(std::vector<Real> values, Errors errors);

}  // namespace spinfinity
