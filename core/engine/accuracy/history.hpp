// What has been tried on a problem, as far as the choice of resolution and precision looks at it.
#pragma once

#include <string>
#include <variant>
#include <vector>

#include "engine/methods/method.hpp"

namespace spinfinity {

/// The end of a spectrum, relative to the solution's largest coefficient.
struct Tail {
  double level = 0;
  /// By how much the logarithm of the coefficients falls with each degree, before the end.
  double decay = 0;
  bool at_round_off = true;
  /// It falls no faster than j^-6, as the series of a logarithm does.
  bool slow = false;
  /// Its low degrees already fall, as those of a kink do and those of a narrow bump do not.
  bool falls_early = false;
};

/// [slab][axis]
using Tails = std::vector<PerAxis<Tail>>;

struct Solved {
  Resolution n;
  Precision precision;
  Tails tails;
};

/// A finer solve was too costly, or broke down.
struct Failed {
  std::string reason;
};

/// The error estimate of the latest solve.
struct Estimated {
  std::vector<double> slabs;
  /// For each axis, the size of what the inputs do between the nodes that the nodes miss.
  PerAxis<double> unseen{};
};

using History = std::vector<std::variant<Solved, Failed, Estimated>>;

}  // namespace spinfinity
