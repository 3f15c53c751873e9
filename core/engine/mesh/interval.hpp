#pragma once

#include "foundation/expression/graph.hpp"

namespace spinfinity {

/// A piece of one axis: a slab of time, or the side of a domain of space.
struct Interval {
  /// Constants. In space, they are those at the start of time, and either may be infinite.
  Expr start = zero, end = one;
  /// The fraction of the way from start to end, as a function of the axis's unit and, in space, of
  /// time. If an end is infinite, it is the coordinate itself.
  Expr position = zero;
  /// log(1 - position) in a form that does not cancel, if the map gave one.
  Expr log_gap = no_expr;

  [[nodiscard]] bool has_infinite_end(const Graph& graph) const {
    return graph.is_infinite(start) || graph.is_infinite(end);
  }
};

/// The coordinate, as a function of the unit and, in space, of time.
inline Expr place_of(Graph& graph, const Interval& interval) {
  if (interval.has_infinite_end(graph)) return interval.position;
  const Expr length = graph.subtract(interval.end, interval.start);
  return graph.add(interval.start, graph.multiply(length, interval.position));
}

}  // namespace spinfinity
