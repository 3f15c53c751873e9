// The error of a solution, measured at physical points that depend on no grid.
#pragma once

#include <optional>

#include "engine/run/engine.hpp"
#include "engine/solution/evaluator.hpp"

namespace spinfinity {

/// The points at which the variants of one problem are compared.
struct ComparisonPoints {
  /// [coordinate][point]
  std::vector<std::vector<double>> coordinates;
  /// Whether a point keeps clear of the domain's edges, where an output may diverge.
  std::vector<bool> inner;
};

/// They cluster toward the edges, as errors do, and avoid the interior nodes of any grid.
ComparisonPoints comparison_points(const Solution& solution, bool long_in_time);

/// Whether they differ by no more than rounding.
bool same_points(const ComparisonPoints& first, const ComparisonPoints& second);

/// A solution's outputs at points, in the precision that it was solved in.
struct Observation {
  std::vector<std::string> outputs;
  int digits = 16;
  Samples<double> rounded{};
  /// Above 16 digits, in place of `rounded`.
  Samples<Big> precise{};
};

/// The outputs of the [exact] table if there is one; else all that the user did not derive.
Observation observe(const Result& result, const ComparisonPoints& points);
/// The formulas of the [exact] table, with more digits than the run.
Observation observe_exact(const Result& result, const ComparisonPoints& points);

/// The largest difference relative to the reference's largest value; of an output that diverges,
/// only the inner points set that scale. NaN if no value can be compared.
double relative_difference(const Observation& observed, const Observation& reference,
                           const ComparisonPoints& points);

/// The error against the run's [exact] table, if it has one.
std::optional<double> exact_error(const Result& result);

}  // namespace spinfinity
