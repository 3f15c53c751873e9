// What the sizes of its terms say about an eigenproblem before it is solved.
#pragma once

#include "input/model/model.hpp"

namespace spinfinity {

/// Gives a map toward infinity that has no options its natural length: that over which the
/// terms of lower order balance the highest derivative.
Model with_natural_lengths(Model model);

/// By how much an eigenvalue of that size may move, if each coefficient changes by its own largest
/// value.
double sensitivity_to_coefficients(const Model& model, double size);

}  // namespace spinfinity
