// A field that grows without bound toward a degenerate end of time. A polynomial is finite there,
// and with a node on that end both solves of an estimate may give the same wrong value.
#pragma once

#include "engine/methods/method.hpp"

namespace spinfinity {

/// One field in a cell of the last slab.
struct LastSeries {
  const double* coefficients;
  const Extents& extents;
  /// In time.
  const std::vector<double>& nodes;
};

/// Whether what the high degrees add at the end stays, or grows, on a finer grid. It must be well
/// above rounding, relative to `size`.
bool looks_unbounded(const LastSeries& solved, const LastSeries& finer, double size);

}  // namespace spinfinity
