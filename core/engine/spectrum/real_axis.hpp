// Brings an eigenfunction from a contour back to the real axis, in double. There it cannot be told
// by its smoothness from other solutions, which is why the contour was needed. So its values at the
// middle of the contour are carried straight to the axis, and from there to both ends.
#pragma once

#include "engine/spectrum/search.hpp"

namespace spinfinity {

class RealAxis {
 public:
  /// The grids suit all the modes. The problem must outlive it.
  RealAxis(Eigenproblem& problem, const Eigenproblem::Sheet& sheet,
           const std::vector<FoundMode>& modes);

  struct Continued {
    Unknowns<double> coarse, fine;
    /// The relative difference from the contour's values at the ends, which it did not use.
    double mismatch;
  };
  Continued operator()(const Eigenpair<double>& pair);

 private:
  /// The derivatives at the middle of the contour; the way from there; and the real axis.
  std::optional<Pencils> middle_, descent_, axis_;
  Resolution n_{};
};

}  // namespace spinfinity
