#pragma once

#include "engine/accuracy/adaptive_solve.hpp"
#include "engine/solution/result.hpp"

namespace spinfinity {

/// Those of the last slab of a part, as users are shown it.
std::vector<Spectrum> read_spectra(const AdaptiveSolve& solve, const Solution& solution,
                                   std::size_t index);

}  // namespace spinfinity
