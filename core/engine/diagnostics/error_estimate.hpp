// The error is measured, not modelled: against a second solve with more nodes and more precision.
// The difference holds the truncation, the solver's residual and the amplified rounding of the
// data.
#pragma once

#include "engine/diagnostics/spectra.hpp"

namespace spinfinity {

struct Estimate {
  /// For each slab, relative to the solution's largest value.
  std::vector<double> slabs{};
  /// For each data set, the largest value.
  std::vector<double> sizes{};
  /// Absolute, laid out like Solved::scalars.
  std::vector<double> scalars{};
  /// For time and space: the size of what the inputs do between the nodes that the nodes miss.
  std::array<double, 2> unseen{};

  [[nodiscard]] double overall() const;
};

/// `floor` is the relative error that the inputs carry, and `goal` the error that matters.
Estimate estimate_error(const System& system, const Solved& solved,
                        const std::vector<std::array<Tail, 2>>& tails, const Resources& resources,
                        double floor, double goal);

/// The relative error of a number that is stored and printed with so many digits.
double storage_round_off(int digits);

}  // namespace spinfinity
