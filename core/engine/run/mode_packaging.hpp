// From the modes that were found to the Solution that is stored, and to the summary's list.
#pragma once

#include "engine/solution/solution.hpp"
#include "engine/spectrum/search.hpp"
#include "foundation/support/value.hpp"

namespace spinfinity {

/// One part, with a data set for each mode and the eigenvalue as its scalar. Output NAME of mode k
/// is NAME_k.
Solution solution_of_modes(Eigenproblem& problem, const std::vector<FoundMode>& modes, int digits);

/// The summary's "eigenvalues".
Value list_of_eigenvalues(const Model& model, const Solution& solution);

}  // namespace spinfinity
