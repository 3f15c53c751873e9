#pragma once

#include "engine/accuracy/adaptive_solve.hpp"
#include "engine/solution/result.hpp"

namespace spinfinity {

/// For each shown field of a part and each axis: the sizes of the Chebyshev coefficients in the
/// last slab, and how they decay. A merged part is read in its merged form.
std::vector<Spectrum> read_spectra(const AdaptiveSolve& solve, const Solution& solution,
                                   std::size_t index);

}  // namespace spinfinity
