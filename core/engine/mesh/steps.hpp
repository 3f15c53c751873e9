// The steps and kinks in a row, and the delta functions that their derivatives make.
#pragma once

#include "input/model/model.hpp"

namespace spinfinity {

/// The points of an axis at which calls of these functions in the expression are not smooth. A call
/// whose place depends on another coordinate gives none.
std::vector<Expr> rough_points(Graph& graph, const Model& model, const Axis& axis, Expr expr,
                               std::span<const Function> functions);

/// Whether it differs between the two sides of a point, for fields that do not.
bool jumps_at(Graph& graph, const Axis& axis, Expr expr, double point);

/// Where a derivative along the axis makes a delta function of a step in the row. A break there
/// turns it into a jump. It refuses any delta function for which that is not so.
std::vector<Expr> delta_points(Graph& graph, const Model& model, const Axis& axis, const Row& row);

/// Whether the axis's map moves its grid as time passes.
bool grid_moves(const Graph& graph, const Axis& axis);

}  // namespace spinfinity
