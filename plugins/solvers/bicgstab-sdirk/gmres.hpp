// GMRES, preconditioned on the right. Its residual never rises, but it keeps a vector for each
// march, so it is used only where BiCGStab is slow.
#pragma once

#include "solvers/bicgstab-sdirk/system.hpp"
#include "solvers/shared/least_squares.hpp"

namespace spinfinity::solvers {

/// GMRES starts afresh after this many marches.
inline constexpr std::size_t most_gmres_marches = 500;

class Gmres {
 public:
  Gmres(const System& system, const Vector& residual);

  /// Takes one march. Returns the norm of the least residual that the marches so far allow.
  double extend();
  [[nodiscard]] std::size_t marches() const { return least_squares_.columns(); }
  /// The change of the solution that leaves that residual.
  [[nodiscard]] Vector correction();

 private:
  const System& system_;
  std::vector<Vector> basis_;
  LeastSquares least_squares_;
  Buffer scratch_;
};

}  // namespace spinfinity::solvers
