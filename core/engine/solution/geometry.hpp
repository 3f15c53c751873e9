// Where a part's cells lie: from the grid's units to the equation's coordinates, and back.
#pragma once

#include <optional>

#include "engine/solution/solution.hpp"
#include "foundation/expression/evaluation.hpp"
#include "foundation/expression/rewrite.hpp"

namespace spinfinity {

/// points[c][p] is coordinate c of point p.
template <class Real>
using Points = std::vector<std::vector<Real>>;

/// One side of a cell, in a graph that can take more expressions.
struct AxisGeometry : Interval {
  AxisGeometry(Graph& graph, Rewriter& import, const Solution& solution, const CellAxis& side);

  /// Index into the solution's coordinates, and its axis.
  std::size_t coordinate, axis;
  /// The coordinate as a function of its unit, and for space of time; and its slope by the unit.
  Expr place, slope;
  Expr log_gap_slope = no_expr;
};

/// A part's cells, each imported when it is first needed.
class PartGeometry {
 public:
  /// `import` copies from the solution's graph to `graph`.
  PartGeometry(Graph& graph, Rewriter& import, const Solution& solution, const Part& part)
      : graph_(graph),
        import_(import),
        solution_(solution),
        part_(part),
        cells_(part.cells.size()) {}

  const std::vector<AxisGeometry>& cell(std::size_t index);

  /// The cell of each point. A point that two cells share belongs to the earlier one.
  template <class Real>
  std::vector<std::size_t> cells_at(const Points<Real>& points);

  /// A coordinate's values, with those on a break moved a little way into the cell that has them.
  template <class Real>
  std::vector<Real> off_the_breaks(const Points<Real>& points, std::size_t coordinate);

  /// `side` counts the part's own axes.
  template <class Real>
  std::size_t interval_at(std::size_t side, const Real& x, const Real& time);

 private:
  const AxisGeometry& interval(std::size_t side, std::size_t index);

  Graph& graph_;
  Rewriter& import_;
  const Solution& solution_;
  const Part& part_;
  std::vector<std::vector<AxisGeometry>> cells_;
  /// For each side, the ends of its intervals.
  PerAxis<std::vector<long double>> ends_;
};

/// An expression of one unit and of time, at points where those have the given values.
template <class Real>
std::vector<Real> evaluate_at(const Graph& graph, Expr expr, const std::vector<Real>& units,
                              const std::vector<Real>& times);

/// The units of points, which are taken to lie in the cell. `times` is for space.
template <class Real>
std::vector<Real> units_of(const Graph& graph, const AxisGeometry& axis,
                           const std::vector<Real>& places, const std::vector<Real>& times);

}  // namespace spinfinity
