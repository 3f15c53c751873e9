// The real Schur form of a Hessenberg matrix, by Francis's double-shift steps. At the sizes of a
// time grid Eigen's takes several times as long, and as long as the rest of a factorisation.
#pragma once

#include "solvers/shared/kernels.hpp"

namespace spinfinity::solvers {

/// Makes `h` triangular but for blocks of two rows, which hold complex eigenvalues. What it does to
/// the rows of `h` it does to those of `basis` too. Rows are padded. False if it does not converge.
bool francis(std::size_t size, Rows<double> h, Rows<double> basis);

}  // namespace spinfinity::solvers
