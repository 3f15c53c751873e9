// Marches a non-linear evolution in double, and chooses each slab as it goes. It shortens one on
// which Newton's method fails, or whose series has not decayed. The true solve then takes these
// slabs, and starts from this solution.
#pragma once

#include "engine/methods/approximation.hpp"

namespace spinfinity {

struct TrialMarch {
  /// The end of a slab.
  struct Step {
    double time;
    /// The largest coefficient so far, and the largest time derivative there.
    double size, rate;
    /// The grid in space has resolved the solution up to here.
    bool is_resolved;
  };

  Resolution n;
  std::vector<Step> steps{};
  /// Only if it got to the end of time.
  std::shared_ptr<const Approximation> solution{};
  NewtonRecord newton{};
  /// By the solvers' models.
  double seconds = 0;
  /// Why Newton's method failed last.
  std::string failure{};
};

/// It keeps the ends of the system's own slabs. `tail` is the size to which series must fall.
TrialMarch trial_march(System system, Request request, const Resources& resources, double tail);

}  // namespace spinfinity
