// Names and numbers as a reader likes to see them.
#pragma once

#include <string>
#include <string_view>

namespace spinfinity::report {

/// A name as it is printed: "tau" is τ, and "u1" is u₁.
std::string symbol(std::string_view name);

/// Rounded to so many significant digits; a dash if it is not finite.
std::string rounded(double number, int digits = 3);

/// With so many decimals.
std::string fixed(double number, int decimals);

/// "1.25 ms".
std::string duration_text(double seconds);

}  // namespace spinfinity::report
