// Measures growth by solving the true equations for a small change of the data.
#pragma once

#include "engine/methods/method.hpp"

namespace spinfinity {

class Disturbance {
 public:
  /// It takes the grid in space from `like`. Non-linear equations are disturbed about `solved`.
  Disturbance(const System& system, const Expansion& like,
              std::shared_ptr<const Approximation> solved, const Resources& resources);

  /// Puts a node at the end of each slab, so that what decays quickly dies out.
  void close_the_slabs();
  /// Its largest coefficient in each of some equal slabs. `from` and `width` are fractions of the
  /// time.
  std::vector<double> sizes(double from, double width, std::size_t slabs);

 private:
  const Resources& resources_;
  Request request_;
  double seed_ = 1;
  /// A non-linear one is solved without the disturbance first.
  std::vector<System> systems_;
};

}  // namespace spinfinity
