// The choice of mesh, resolution and precision, as a function of what has been tried.
#pragma once

#include "engine/accuracy/goal.hpp"
#include "engine/accuracy/history.hpp"

namespace spinfinity {

struct Decision {
  /// It fails if there is no solution to fall back on.
  enum Action : std::uint8_t { solve, estimate, stop, fail };
  Action action = solve;
  /// Those of the next solve, or else of the latest.
  Resolution n{};
  Precision precision{};
  /// [axis][interval]: into how many pieces to cut it first. Empty for an axis that stays.
  PerAxis<std::vector<int>> pieces{};
  /// The axes along which to make the cuts of the latest `Missed`.
  PerAxis<bool> mends{};
  /// Into how many equal pieces to cut each slab after that.
  int pieces_of_each_slab = 1;
  /// By the solvers' models.
  double most_seconds = std::numeric_limits<double>::infinity();
  /// The axes along which cuts are still to be had.
  PerAxis<bool> may_split{};
  /// On stopping: what keeps the error above the goal, if anything does; and the error, without a
  /// last slab that is singular.
  std::string obstacle{};
  double error = 0;

  [[nodiscard]] bool splits(std::size_t axis) const {
    return !pieces[axis].empty() || mends[axis] || (axis == time_axis && pieces_of_each_slab > 1);
  }
};

/// It refines the grid until the coefficients have decayed, and asks for an estimate. If that is
/// too large, the equation amplifies something: it goes on with smaller tails, then with more
/// digits.
Decision decide(const Goal& goal, const History& history);

}  // namespace spinfinity
