// Points that users give, in the solution's own coordinates or in a chart.
#pragma once

#include "engine/solution/geometry.hpp"
#include "foundation/support/value.hpp"

namespace spinfinity {

/// The chart of a position such as {u = 1}; null for the solution's own coordinates. Refuses names
/// that belong to none, and mends their letter case.
const Chart* chart_of(const Solution& solution, Value& position);

/// The same points in the solution's own coordinates. They have the chart's, and then the labels.
template <class Real>
Points<Real> from_chart(const Solution& solution, const Chart& chart, const Points<Real>& points);

}  // namespace spinfinity
