// Dense solves on two grids. A value that both have is a guess, and any other is suspect.
#pragma once

#include "engine/spectrum/convergence.hpp"
#include "engine/spectrum/order.hpp"
#include "engine/spectrum/separation_constant.hpp"

namespace spinfinity {

struct SurveyGrids {
  Resolution coarse, fine;
  Arithmetic arithmetic;
  bool is_first;
};

/// Its error is how far it moved between the grids.
struct SurveyValue : Uncertain {
  /// To the nearest value that is clearly another.
  double gap;
  double drift;

  [[nodiscard]] bool is_steady() const { return drift < gap / 100; }
};

/// The values of the finer grid. `scale` is about the size of the lowest eigenvalues; it is
/// corrected if they show it to be far off.
std::vector<SurveyValue> survey(Pencils& pencils, const PartPolynomials& weights,
                                const SurveyGrids& grids, std::complex<double> centre,
                                double& scale, const Monitor& monitor);

/// Values this close may be one eigenvalue of several eigenfunctions.
double cluster_radius(std::complex<double> value, double scale);

/// 1 or -1: the sign of the imaginary part on the side away from the smallest artefacts, which lie
/// along a branch cut if there is one.
int side_without_cut(std::vector<SurveyValue> values);

}  // namespace spinfinity
