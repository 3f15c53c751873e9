// Where a patch lies: from the grid's unit coordinates to the equation's, and back.
#pragma once

#include <optional>

#include "engine/solution/stored_formulas.hpp"
#include "foundation/expression/evaluation.hpp"

namespace spinfinity {

struct AxisGeometry {
  /// Index into the solution's coordinates.
  std::size_t coordinate;
  Expr start, end;
  /// The coordinate as a function of its unit, and for space of time; and its slope by the unit.
  Expr place, slope;
  /// no_expr unless the map gave one.
  Expr log_gap, log_gap_slope;
  std::size_t coefficients;
};

struct PatchGeometry {
  PatchGeometry(Graph& graph, FormulaReader& read, const Solution& solution, const Patch& patch);

  std::optional<AxisGeometry> time, space;
};

/// An expression of one unit coordinate and of time, at points where those have the given values.
template <class Real>
std::vector<Real> evaluate_at(const Graph& graph, Expr expr, const std::vector<Real>& units,
                              const std::vector<Real>& times);

/// The unit coordinates of points, which are taken to lie in the patch. `times` is for space.
template <class Real>
std::vector<Real> units_of(const Graph& graph, const AxisGeometry& axis,
                           const std::vector<Real>& places, const std::vector<Real>& times);

/// Throws an Error unless every index and size in the solution agrees with the rest.
void require_consistent(const Solution& solution);

}  // namespace spinfinity
