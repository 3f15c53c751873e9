// The operator's terms on a grid of time by space. All axes but time count as one, whose nodes are
// called places. An absent axis has a single point.
#pragma once

#include <spinfinity/solver.hpp>

#include "solvers/bicgstab-sdirk/space_matrix.hpp"

namespace spinfinity::solvers {

/// equation[row] += coefficient * (in_time x in_space) unknown[field].
struct GridTerm {
  std::size_t row, field;
  /// Null is the identity.
  const double* in_time;
  SpaceMatrix in_space;
  /// [time][space].
  std::vector<double> coefficient;
};

struct Grid {
  /// Refuses an operator that is no evolution of first order in time.
  explicit Grid(const sdk::Operator& op);

  /// Null if there is no time.
  const spf_axis* time = nullptr;
  std::size_t times = 1, places = 1, fields;
  /// Whether every coefficient is the same at all times.
  bool steady = true;

  [[nodiscard]] std::vector<GridTerm> terms(const sdk::Operator& op) const;
  /// The unknowns at one time, and at all.
  [[nodiscard]] std::size_t slice() const { return fields * places; }
  [[nodiscard]] std::size_t unknowns() const { return times * slice(); }
};

/// For each equation, about 1 over the sum of the magnitudes in its row.
std::vector<double> row_weights(const sdk::Operator& op, const Grid& grid);

}  // namespace spinfinity::solvers
