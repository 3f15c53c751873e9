// Finds the formula or table of the run file that is to blame.
#pragma once

#include "engine/lowering/system.hpp"

namespace spinfinity {

/// A sentence for each that is not smooth.
std::vector<std::string> rough_formulas(const Model& model);

/// A sentence for each corner at which only the time derivatives disagree, if there is no worse
/// one.
std::vector<std::string> mild_corners(const System& system);

/// All those sentences, and those of the system's own corners, each on a line of its own. `root` is
/// the model that has the run file's formulas.
std::string causes_in_the_inputs(const Model& root, const System& system);

/// Whether the inputs have a step, a kink or a corner.
bool may_be_rough(const System& system);

/// The one that is not finite at the point, if there is one.
std::optional<Origin> formula_at_fault(const Model& model, const PerAxis<double>& point);

}  // namespace spinfinity
