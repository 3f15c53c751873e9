#pragma once

#include "engine/lowering/system.hpp"

namespace spinfinity {

/// Lowers an eigen_model, and cuts space until a short series holds each coefficient. A narrow well
/// that no series has seen would otherwise be missed on every grid.
System lower_for_its_coefficients(const Model& model);

}  // namespace spinfinity
