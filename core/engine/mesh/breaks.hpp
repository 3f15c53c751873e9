// Where an axis must be cut: at the points that the run file lists, at jumps, and at steps.
#pragma once

#include "input/model/model.hpp"

namespace spinfinity {

/// The points between an axis's intervals, in order. `graph` is a copy of the model's.
std::vector<Expr> break_points(Graph& graph, const Model& model, const Axis& axis);

bool holds_jump(const Graph& graph, Expr expr);

}  // namespace spinfinity
