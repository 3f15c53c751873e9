// Where to cut the intervals whose coefficients have not decayed.
#pragma once

#include "engine/accuracy/cuts.hpp"
#include "engine/accuracy/history.hpp"

namespace spinfinity {

struct Splitting {
  std::vector<Cut> cuts{};
  /// Where the worst trouble lies.
  double position = 0;
};

/// An interval whose high degrees gather at one place is cut toward it, and any other into its
/// `pieces`, or more if the equations oscillate too fast for `n` nodes in each.
Splitting split_intervals(const System& system, const Expansion& expansion, const Tails& tails,
                          std::size_t axis, const std::vector<int>& pieces, int n);

}  // namespace spinfinity
