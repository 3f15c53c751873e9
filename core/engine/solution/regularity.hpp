// How smooth a function is, read from the decay of its Chebyshev coefficients.
#pragma once

#include <vector>

#include "foundation/support/value.hpp"

namespace spinfinity {

/// With no estimate, zeros and limits are judged as if the error were so many times the last
/// coefficients. It is never reported.
inline constexpr double guess_from_tails = 100;

struct Regularity {
  enum class Decay : std::uint8_t { polynomial, geometric, subgeometric, algebraic, unresolved };

  Decay kind = Decay::unresolved;
  /// polynomial: the last coefficient that is not zero.
  std::size_t degree = 0;
  /// geometric: coefficients fall as rate^-j. algebraic: as j^-exponent.
  double rate = 0, exponent = 0, uncertainty = 0;
  /// The fit is amplitude * rate^-j or amplitude * j^-exponent, over j = first...last.
  double amplitude = 0;
  std::size_t first = 0, last = 0;
  /// The level below which coefficients are round-off.
  double plateau = 0;

  /// As the summary shows it.
  [[nodiscard]] Value to_value() const;
};

/// For each degree, the largest magnitude from there on.
std::vector<double> envelope_of(std::vector<double> magnitudes);

/// The same without the last few degrees, in which collocation leaves its error.
std::vector<double> inner_envelope(std::vector<double> magnitudes);

/// The level of round-off in a spectrum, which is at least `noise`.
double plateau_of(const std::vector<double>& magnitudes, double noise);

/// `magnitudes[j]` is the size of coefficient j, and `noise` the least level of round-off.
Regularity read_regularity(const std::vector<double>& magnitudes, double noise);

}  // namespace spinfinity
