// The curves and tables that an equation asks for.
#pragma once

#include <functional>

#include "engine/solution/result.hpp"
#include "input/model/model.hpp"

namespace spinfinity {

/// Copies an expression of the model into the solution's graph.
using Import = std::function<Output(const Named&)>;

std::vector<Curve> sample_curves(const Model& root, const Import& import, const Solution& solution);

/// The summary's "tables"; null if there are none.
Value sample_tables(const Model& root, const Import& import, const Solution& solution);

}  // namespace spinfinity
