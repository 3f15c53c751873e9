// Collocation damps a mode that grows by far more than its nodes can follow. If the mode starts
// small, both solves of an estimate lose it, and agree.
#pragma once

#include "engine/accuracy/cuts.hpp"
#include "engine/methods/method.hpp"

namespace spinfinity {

struct Growth {
  /// Some mode grows by more than exp(`most`) within a slab.
  bool is_too_fast = false;
  /// Into slabs in which none changes by much. There are none if they would be too many.
  std::vector<Cut> cuts{};
  /// The nodes along an axis of space that it takes to hold the waves which outgrow the long ones.
  double nodes_needed = 0;
};

/// The frozen equations give a rate that may be too high, so a few short slabs of the real ones
/// confirm it. Non-linear ones are linearised about `solved`, which is the expansion.
Growth find_growth(const System& system, const Expansion& expansion,
                   const std::shared_ptr<const Approximation>& solved, const Resources& resources,
                   double most);

}  // namespace spinfinity
