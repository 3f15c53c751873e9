// Colours that readers with any common colour blindness can tell apart.
#pragma once

#include <string>

namespace spinfinity::report {

/// Okabe and Ito's colours while they last; for more series, steps of the sequential scale.
std::string series_colour(std::size_t index, std::size_t count);

/// Viridis, for a fraction in [0, 1].
std::string sequential_colour(double fraction);

/// ColorBrewer's blue to red, white at one half.
std::string diverging_colour(double fraction);

}  // namespace spinfinity::report
