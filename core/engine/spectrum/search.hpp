// Finds the first eigenvalues in their order, on ever larger surveys until none seems to be
// skipped.
#pragma once

#include "engine/spectrum/surveyor.hpp"

namespace spinfinity {

struct FoundMode : Uncertain {
  Mode mode;
  ModeGoal goal;
  /// Its sheet, and whether what is listed is the conjugate of what was solved.
  bool is_on_conjugate_sheet, is_flipped;
  /// Of its separation constant.
  std::size_t number;
};

/// `goal` is the relative error to aim for. Throws if it finds fewer than `count`.
std::vector<FoundMode> find_modes(Eigenproblem& problem, std::size_t count, double goal,
                                  bool is_required, const Monitor& monitor);

}  // namespace spinfinity
