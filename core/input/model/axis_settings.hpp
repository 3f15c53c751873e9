// An axis's interval, basis, maps and break points, from its table in the run file.
#pragma once

#include "input/model/model.hpp"
#include "input/settings/scope.hpp"

namespace spinfinity {

BasisFormulas basis_formulas(Choice& basis, Graph& graph, Expr digits);

/// `time` is the problem's time, if it has one.
MapFormulas map_formulas(Choice& map, Graph& graph, Expr digits, std::size_t axis,
                         const Axis* time);

/// Reads `start` and `end`.
void read_interval(Axis& axis, Graph& graph, Scope& scope);

/// Reads the other keys, and asks the basis and the maps for their formulas.
void read_grid(Axis& axis, const Axis* time, Graph& graph, Scope& scope, Registry& registry,
               Expr digits);

/// The coordinate over an interval with an infinite end, where `fraction` runs from 0 to 1.
Expr compactified(Graph& graph, const Axis& axis, Expr start, Expr end, Expr fraction);

/// A space map's position, or any other expression, at the start of time.
Expr at_start_of(Graph& graph, const Axis* time, Expr expr);

}  // namespace spinfinity
