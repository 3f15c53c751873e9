// One polynomial for a table's samples.
#pragma once

#include <span>

#include "input/settings/fit.hpp"

namespace spinfinity::table {

template <class Real>
struct Point {
  Real position, value;
};

/// The least-squares polynomial of the degree whose estimated error on [start, end] is least, up to
/// `most_degree`. There are at least two samples, by ascending position, and `rounding` is their
/// least relative error. Real is long double or Big.
template <class Real>
Fit fit_polynomial(std::span<const Point<Real>> samples, const Real& start, const Real& end,
                   double rounding, std::size_t most_degree = 1024);

/// The polynomial through all the samples, of which there are few.
template <class Real>
Fit interpolate(std::span<const Point<Real>> samples, const Real& start, const Real& end,
                double rounding);

}  // namespace spinfinity::table
