// Solves one complex equation A x Ya + B x Yb on a plane, with rows on its faces. Those across y
// are eliminated. In the Schur form of Yb over Ya, one system along x is then left for each node in
// y.
#pragma once

#include <memory>

#include "solvers/tensor/plane_terms.hpp"

namespace spinfinity::solvers {

class PlaneSolver {
 public:
  static bool takes(const Plane& plane, const PlaneTerms& terms);
  static double factor_seconds(const Plane& plane);

  /// The plane must outlive it.
  PlaneSolver(const Plane& plane, const PlaneTerms& terms);
  PlaneSolver(PlaneSolver&&) noexcept;
  ~PlaneSolver();

  /// The field must lie in a Buffer.
  void solve(double* field, std::array<Buffer, 2>& scratch) const;

 private:
  class Implementation;
  std::unique_ptr<Implementation> implementation_;
};

}  // namespace spinfinity::solvers
