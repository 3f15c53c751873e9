// For an operator that double cannot factor: the same structure, at the thread's precision. Cells
// are joined as in coupling.hpp. A cell whose factors along one axis never raise the degree of a
// polynomial is solved one degree at a time.
#pragma once

#include "engine/discrete/slab_operator.hpp"
#include "engine/linear/factorisation.hpp"

namespace spinfinity {

/// The operator must outlive the result. `afford` is told the seconds and the bytes that it will
/// take, and may throw.
std::unique_ptr<Factorisation<Big>> factor_precisely(
    const SlabOperator<Big>& op, const Monitor& monitor,
    const std::function<void(double seconds, double bytes)>& afford);

}  // namespace spinfinity
