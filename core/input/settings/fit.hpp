// What the engine makes of an input that is no formula: a table, a function or an earlier solution.
#pragma once

#include <array>

#include "foundation/expression/piecewise_series.hpp"

namespace spinfinity {

/// A real function, as series with their errors.
struct Fit {
  PiecewiseSeries series{};
  /// For each piece, an estimate of its largest absolute error.
  std::vector<double> errors{};
  /// A change that the input supports equally. The error estimate solves with it added, to see how
  /// the equation amplifies the fit's error.
  PiecewiseSeries deviation{};
  /// The function's largest value, without the powers.
  double size = 0;
  /// With one argument: the series is multiplied by the distances from its ends to these powers.
  std::array<double, 2> powers{};

  [[nodiscard]] double error() const { return largest(errors); }
  /// Makes the deviation the error in each piece's highest term, which equations amplify most.
  void deviate_in_last_terms();

  /// For a run file. The deviation is left out, and is read back as that of the last terms.
  [[nodiscard]] Value to_value() const;
  static Fit from_value(const Value& value);
};

/// The real and the imaginary part. The second may be missing.
using ComplexFit = std::vector<Fit>;

/// A double as its shortest decimal, which is the number that was meant.
Big as_written(double number);

}  // namespace spinfinity
