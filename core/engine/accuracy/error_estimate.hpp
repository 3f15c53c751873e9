// The error is measured, not modelled: against a second solve with more nodes and more precision.
// The difference holds the truncation, the solver's residual and the amplified rounding of the
// data.
#pragma once

#include "engine/accuracy/spectra.hpp"

namespace spinfinity {

/// A relative error above this leaves no digit right.
inline constexpr double no_digit_right = 0.3;

/// Absolute numbers are in the unit of the Expansion.
struct Estimate {
  /// For each cell, and the largest in each slab, relative to the solution's largest value. A slab
  /// that is left out has 0.
  std::vector<double> cells{}, slabs{};
  /// For each data set, the largest value.
  std::vector<double> sizes{};
  /// [cell][set][field], absolute; 0 for a field that the outputs do not use.
  std::vector<std::vector<double>> fields{};
  /// [set][field]: the largest value, and the largest of those errors that are not left out.
  std::vector<double> field_sizes{}, field_errors{};
  /// Absolute, laid out like Expansion::scalars.
  std::vector<double> scalars{};
  /// For each axis: the effect of what the nodes miss.
  PerAxis<double> unseen{};
  /// The fields that grow without bound toward the end of time.
  std::vector<std::size_t> unbounded{};
  /// Those of the second solve.
  std::vector<ImpliedResidual> implied{};

  /// Adds an error that is relative to the solution's largest value.
  void add(double relative);

  /// Not a number if the estimate was skipped.
  [[nodiscard]] double overall() const;
  /// The best and the worst error of a field relative to itself, of those that can be told from
  /// zero; 1 and 0 if none can.
  [[nodiscard]] std::pair<double, double> own_errors() const;
};

/// `unseen` is added to it, and `goal` is the error that matters. The second solve has at least
/// `least_digits`, and takes the guesses of `first`, the request for the first.
Estimate estimate_error(const System& system, const Method& method, const Expansion& solved,
                        const Tails& tails, const Resources& resources,
                        const PerAxis<double>& unseen, double goal, int least_digits,
                        const Request& first);

/// What stands in for an estimate that the user has turned off: sizes, and errors that are NaN.
Estimate no_estimate(const System& system, const Expansion& solved);

/// The relative residual that is harmless, if that is the goal for the error.
double residual_for(double goal, std::size_t axes);

/// The relative error of a number that is stored and printed with so many digits.
double storage_round_off(int digits);

}  // namespace spinfinity
