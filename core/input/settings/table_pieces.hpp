// Piecewise polynomials for a table's samples.
#pragma once

#include "input/settings/table_fit.hpp"

namespace spinfinity::table {

/// One polynomial or, where that is far worse, several. The arguments are those of fit_polynomial.
template <class Real>
Fit fit_samples(std::span<const Point<Real>> samples, const Real& start, const Real& end,
                double rounding);

}  // namespace spinfinity::table
