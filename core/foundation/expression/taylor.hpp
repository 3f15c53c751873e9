// Taylor coefficients of an expression, found numerically in many digits.
#pragma once

#include "foundation/expression/graph.hpp"

namespace spinfinity {

/// Where a power series is taken: at a value of a symbol, on the side where `reach` more lies. The
/// function's values within that reach tell what is small.
struct SeriesPoint {
  Expr symbol, value, reach;
};

/// The coefficients of (symbol - value)^k, for k < count, as constants with far more than `digits`
/// digits. The formula itself may fail at the point, as sin(x)/x does. The list ends early where no
/// further one exists, and is empty if the expression depends on anything else or has no
/// derivative.
std::vector<Expr> taylor_coefficients(Graph& graph, Expr expr, const SeriesPoint& point,
                                      std::size_t count, int digits);

}  // namespace spinfinity
