// All the eigenvalues of a small pencil, as first guesses. Eigen's solver takes no Big, and cannot
// skip the work that only eigenvectors need.
#pragma once

#include "engine/spectrum/pencil.hpp"
#include "foundation/support/monitor.hpp"

namespace spinfinity {

using Guesses = std::vector<std::complex<double>>;

/// The weight of each part, as the coefficients of a polynomial in the eigenvalue.
using PartPolynomials = std::array<Guesses, part_count>;

/// Each part is its power of the eigenvalue, and the separation constant this polynomial.
PartPolynomials powers_with(const PencilRows& rows, Guesses constant = {});

/// Those near the shift are the most accurate. `scale` is about their distance from it.
template <class Real>
Guesses dense_eigenvalues(const Pencil<Real>& pencil, const PartPolynomials& weights,
                          std::complex<double> shift, double scale, const Monitor& monitor);

/// About the size of the lowest eigenvalues, from the entries of the lowest degrees.
double eigenvalue_scale(const Pencil<double>& pencil, const PartPolynomials& weights);

}  // namespace spinfinity
