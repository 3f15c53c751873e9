// Eigenfunctions on the real axis, with their errors.
#pragma once

#include "engine/spectrum/search.hpp"

namespace spinfinity {

struct Eigenfunction {
  /// Of the value as it is listed, in the equation's units. Its largest value is about 1.
  Unknowns<Big> series;
  /// For each field, absolute.
  std::vector<double> errors;
};

/// At the thread's precision.
std::vector<Eigenfunction> eigenfunctions(Eigenproblem& problem,
                                          const std::vector<FoundMode>& modes);

}  // namespace spinfinity
