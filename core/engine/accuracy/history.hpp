// What has been tried on a problem, as far as the choice of mesh, resolution and precision looks at
// it.
#pragma once

#include <string>
#include <variant>
#include <vector>

#include "engine/methods/method.hpp"

namespace spinfinity {

/// The end of a spectrum, relative to the size that its field is measured against.
struct Tail {
  double level = 0;
  /// By how much the logarithm of the coefficients falls with each degree, before the end.
  double decay = 0;
  bool at_round_off = true;
  /// It falls no faster than j^-6, as the series of a logarithm does.
  bool slow = false;
  /// Its low degrees already fall, as those of a kink do and those of a narrow bump do not.
  bool falls_early = false;
  /// It falls fast and does not slow down, so it may be the series of a wave.
  bool steepens = false;
};

struct Tails {
  /// [axis][interval], over the cells that share the interval.
  PerAxis<std::vector<Tail>> intervals{};
  /// The same for space without the last slab, if there are several.
  PerAxis<std::vector<Tail>> before_the_end{};
  /// For each axis, the level in the first slab.
  PerAxis<double> first_levels{};
  /// The largest coefficient, in all and in the first slab.
  double size = 1, first_size = 1;

  [[nodiscard]] double worst_level() const {
    double level = 0;
    for (const std::vector<Tail>& along : intervals) {
      for (const Tail& tail : along) level = std::max(level, tail.level);
    }
    return level;
  }
};

struct Solved {
  Resolution n;
  Precision precision;
  Tails tails;
  /// By the solvers' models.
  double seconds = 0;
};

/// A solve or an estimate that was asked for did not come about.
struct Failed {
  enum Kind : std::uint8_t { too_costly, ill_conditioned, broke_down, cannot_cut, diverged };
  std::string reason;
  Kind kind = too_costly;
  /// The axes that cannot be cut.
  PerAxis<bool> axes{};
};

/// The latest solve's nodes miss something, and cuts along these axes would mend that.
struct Missed {
  PerAxis<bool> axes;
};

/// The error estimate of the latest solve.
struct Estimated {
  /// Zero for those that are left out.
  std::vector<double> slabs;
  /// For each axis, the effect of what the nodes miss.
  PerAxis<double> unseen{};
  /// The worst error of a field relative to itself, of those that can be told from zero.
  double own = 0;
  /// A mode grows faster than the nodes can follow.
  bool is_outgrown = false;
};

using History = std::vector<std::variant<Solved, Failed, Missed, Estimated>>;

}  // namespace spinfinity
