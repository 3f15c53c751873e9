// Tells a solution that blows up from a grid that is too coarse for it, by marching on finer ones.
#pragma once

#include "engine/accuracy/trial_march.hpp"

namespace spinfinity {

/// No grid and no precision would get further.
struct BlowUp : Error {
  explicit BlowUp(const std::string& message) : Error(Status::numerical, message) {}
};

/// A trial that gets to the end of time, with more nodes in space if needed. Throws if none does.
TrialMarch march_to_the_end(const System& system, const Request& request,
                            const Resources& resources, double tail);

/// For a solution that has not converged: throws BlowUp if that is why.
void require_no_blow_up(const System& system, const Request& request, const Resources& resources);

}  // namespace spinfinity
