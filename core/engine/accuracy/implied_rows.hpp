// Checks a solution against the boundary rows that were not imposed.
#pragma once

#include "engine/accuracy/error_estimate.hpp"

namespace spinfinity {

/// Refuses rows that were not imposed, and that the solution breaks.
void require_rows_hold(const Model& model, const Expansion& expansion, const Estimate& estimate);

/// The count of rows cannot tell whether one inside the domain fixes what one at an end would. So
/// this is added to the message of a singular system, if there is such a row.
std::string hint_about_inner_rows(const Model& model);

}  // namespace spinfinity
