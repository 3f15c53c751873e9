// A singular problem whose data happen to be consistent has a solution on every grid, and two grids
// may agree on it. What gives it away is the response to other data, which grows without end.
#pragma once

#include "engine/methods/method.hpp"

namespace spinfinity {

/// `finer` is the request of the estimate's solve, and `responses` are those of the two solves. If
/// they differ, it goes on refining, and throws unless they settle.
void require_one_solution(const System& system, const Method& method, Request finer,
                          std::array<double, 2> responses, const Resources& resources);

}  // namespace spinfinity
