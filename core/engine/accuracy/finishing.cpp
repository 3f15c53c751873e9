#include "engine/accuracy/finishing.hpp"

#include "engine/accuracy/spectra.hpp"
#include "engine/solution/regularity.hpp"

namespace spinfinity {
namespace {

// A scalar is told from zero by its error only if the solution has this accuracy.
constexpr double trusted_error = 1e-4;

void scale_numbers(Numbers& numbers, int exponent) {
  for (Big& number : numbers.precise) number = ldexp(number, exponent);
  for (double& number : numbers.rounded) number = std::ldexp(number, exponent);
}

}  // namespace

void zero_insignificant_scalars(const System& system, const Estimate& estimate, bool is_estimated,
                                Expansion& expansion) {
  const int digits = expansion.precision.digits;
  Numbers& scalars = expansion.scalars;
  const double relative = is_estimated || scalars.rounded.empty()
                              ? estimate.overall()
                              : guess_from_tails * (tails_of(system, expansion).worst_level() +
                                                    storage_round_off(digits));
  for (std::size_t k = 0; k < scalars.rounded.size() && relative < trusted_error; ++k) {
    const double error =
        is_estimated ? estimate.scalars[k]
                     : relative * estimate.sizes[k * expansion.sets / scalars.rounded.size()];
    if (std::abs(scalars.rounded[k]) > error || !(is_estimated || system.model->is_solved_for(k)))
      continue;
    scalars.rounded[k] = 0;
    if (digits > 16) scalars.precise[k] = 0;
  }
}

void to_true_units(const System& system, const Estimate& estimate, Expansion& expansion) {
  const int exponent = system.scales.common;
  if (exponent == 0) return;
  const double size = largest(estimate.sizes);
  const double own = std::ldexp(size, exponent);
  if (own > 1e305 || (size > 0 && own < 1e-292 && expansion.precision.digits == 16)) {
    throw Error(Status::numerical,
                std::string("the solution is beyond the range of double; ") +
                    (own > 1 ? "scale the data down"
                             : "scale the data up, or set accuracy.digits above 16"));
  }
  scale_numbers(expansion.scalars, exponent);
  for (Numbers& cell : expansion.cells) scale_numbers(cell, exponent);
}

}  // namespace spinfinity
