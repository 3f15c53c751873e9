#pragma once

#include "engine/solver/march.hpp"

namespace spinfinity {

struct ConstraintResiduals {
  /// Along time, or along space if there is no time.
  std::vector<double> positions{};
  /// [constraint][position]: the largest absolute residual there.
  std::vector<std::vector<double>> largest{};
};

/// At the nodes and between them. Time derivatives are eliminated through the equations, since
/// that of the interpolant is far less accurate than the solution, and overflows under a time map.
ConstraintResiduals measure_constraints(const System& system, const Solved& solved,
                                        const Monitor& monitor);

}  // namespace spinfinity
