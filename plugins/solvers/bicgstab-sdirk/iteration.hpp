// Van der Vorst's BiCGStab, preconditioned on the right, with GMRES to finish where it is slow.
#pragma once

#include <functional>

#include "solvers/bicgstab-sdirk/gmres.hpp"

namespace spinfinity::solvers {

struct Stopping {
  double tolerance;
  std::size_t max_iterations;
};

/// Overwrites one right side with its solution. It ends at the tolerance, or where the residual
/// is all round-off, and otherwise fails. `progress` hears the share of the digits gained.
sdk::Report iterate(const System& system, const Stopping& stopping, std::span<double> vector,
                    const std::function<void(double)>& progress);

}  // namespace spinfinity::solvers
