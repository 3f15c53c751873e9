// A run's coefficients and constraint residuals, as the data of plots.
#pragma once

#include "engine/solution/result.hpp"
#include "output/report/figure.hpp"

namespace spinfinity::report {

/// "slope −5.0", "rate 3.2", "degree 4", or the kind of decay.
std::string decay_text(const Regularity& regularity);

/// Appends the coefficients and, where a law was fitted, its dashed line. An algebraic decay makes
/// the horizontal axis logarithmic, on which it is straight.
void add_spectrum(LinePlot& plot, const Spectrum& spectrum, const std::string& label, int digits);

/// Appends a constraint's residual against the first coordinate.
void add_residual(LinePlot& plot, const Result& result, const ConstraintProfile& profile,
                  const std::string& label);

}  // namespace spinfinity::report
