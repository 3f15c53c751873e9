// The error is measured, not modelled: against a second solve with more nodes and more precision.
// The difference holds the truncation, the solver's residual and the amplified rounding of the
// data.
#pragma once

#include "engine/accuracy/spectra.hpp"

namespace spinfinity {

struct Estimate {
  /// For each cell, and the largest in each slab, relative to the solution's largest value.
  std::vector<double> cells{}, slabs{};
  /// For each data set, the largest value.
  std::vector<double> sizes{};
  /// Absolute, laid out like Expansion::scalars.
  std::vector<double> scalars{};
  /// For each axis: the size of what the inputs do between the nodes that the nodes miss.
  PerAxis<double> unseen{};
  /// Those of the second solve.
  std::vector<ImpliedResidual> implied{};

  [[nodiscard]] double overall() const;
};

/// `floor` is the relative error that the inputs carry, and `goal` the error that matters.
Estimate estimate_error(const System& system, const Method& method, const Expansion& solved,
                        const Tails& tails, const Resources& resources, double floor, double goal);

/// The relative error of a number that is stored and printed with so many digits.
double storage_round_off(int digits);

}  // namespace spinfinity
