// The residuals of a model's constraints, which are measured and never imposed.
#pragma once

#include "engine/methods/method.hpp"
#include "engine/solution/solution.hpp"

namespace spinfinity {

struct ConstraintResiduals {
  /// Along the first axis.
  std::vector<double> positions{};
  /// [constraint][position]: the largest absolute residual there.
  std::vector<std::vector<double>> largest{};
};

/// At the nodes and between them. The part has the expansion's numbers by now.
ConstraintResiduals measure_constraints(const System& system, const Expansion& expansion,
                                        const Part& part, const Monitor& monitor);

}  // namespace spinfinity
