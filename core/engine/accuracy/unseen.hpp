// Features of the data, sources and coefficients that fall between the nodes. Both solves of an
// estimate would miss them, and agree.
#pragma once

#include "engine/accuracy/cuts.hpp"
#include "engine/methods/method.hpp"

namespace spinfinity {

struct Unseen {
  /// For each axis, what it may change the solution by, relative to the solution.
  PerAxis<double> effects{};
  /// Those that would let the nodes see what has more effect than `goal`.
  Cuts cuts{};
};

Unseen find_unseen(const System& system, const Expansion& expansion, double goal);

}  // namespace spinfinity
