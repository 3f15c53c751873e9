// Where Newton's method starts on a slab.
#pragma once

#include <span>

#include "engine/methods/job.hpp"

namespace spinfinity {

enum class Guess : std::uint8_t {
  /// The request's `start`.
  earlier,
  /// The request's `guess`, or the model's. Fields that have none are held.
  given,
  /// In time, the fields stay as the slab finds them. Without, they are zero.
  held,
  /// The same, but fields with no data are constants of the size that they are expected to have.
  typical,
  opposite
};

/// In the order in which to try them. Without time, a guess picks a branch, so nothing follows it.
template <class Real>
std::vector<Guess> guesses_for(const Job<Real>& job, std::size_t slab, std::size_t column);

/// The slab's unknowns. `start` is the column's slice at the start of the slab.
template <class Real>
std::vector<Real> unknowns_for(Guess guess, const Job<Real>& job, std::size_t slab,
                               std::size_t column, std::span<const Real> start);

}  // namespace spinfinity
