// Where functions of one coordinate vanish, to the digits of the run.
#pragma once

#include "input/model/model.hpp"

namespace spinfinity {

/// The root of a function of one symbol that changes sign between two values. It is exact if the
/// function is linear, and else a decimal with some more than `digits` digits.
Expr root_between(Graph& graph, Expr function, Expr symbol, double low, double high, int digits);

/// The points inside an axis at which a function of its coordinate changes sign, in any order.
std::vector<Expr> sign_changes(Graph& graph, Expr function, const Axis& axis, int digits);

/// The point at a fraction of the way along an axis, or some way into an infinite one.
double inside(const Graph& graph, const Axis& axis, double fraction);

}  // namespace spinfinity
