// The estimate is relative to the fields that are solved for. Where an equation hides those, its
// outputs may be small differences of them and of a closed form.
#pragma once

#include "engine/accuracy/adaptive_solve.hpp"
#include "engine/solution/solution.hpp"

namespace spinfinity {

/// The error of the equation's outputs relative to their size, if it is far above the estimate, and
/// else 0.
double error_after_cancelling(const AdaptiveSolve& solve, const Solution& solution);

}  // namespace spinfinity
