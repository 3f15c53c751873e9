// Finds the formula or table of the run file that is to blame.
#pragma once

#include "input/model/model.hpp"

namespace spinfinity {

/// A sentence for each that is not smooth.
std::vector<std::string> rough_inputs(const Model& model);

/// The one that is not finite at the point, if there is one.
std::optional<Origin> formula_at_fault(const Model& model, const PerAxis<double>& point);

}  // namespace spinfinity
