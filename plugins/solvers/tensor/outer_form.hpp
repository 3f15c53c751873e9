// The outer factors in a basis where all of them are block upper triangular.
#pragma once

#include <array>

#include "solvers/tensor/plan.hpp"

namespace spinfinity::solvers {

/// Matrices are m x m and row-major, with forward * Q_g * backward = factors[g].
struct OuterForm {
  std::vector<double> forward, backward;
  std::vector<std::vector<double>> factors;
  /// Where each diagonal block starts, and then m. A block has one or two rows.
  std::vector<std::size_t> starts;
};

/// On Chebyshev coefficients, for a triangular plan.
OuterForm chebyshev_form(const Side& outer);
/// From the real Schur form of a pencil of one or two factors.
OuterForm pencil_form(const Side& outer);

/// Of one or two factors, the one with the higher derivative.
std::size_t leading_factor(const Side& outer);
/// Their matrices on the nodes, that one first.
std::array<std::vector<double>, 2> nodal_pair(const Side& outer);

/// The factor's matrix on the nodes, row-major.
std::vector<double> nodal_matrix(const Factor& factor, std::size_t points);

}  // namespace spinfinity::solvers
