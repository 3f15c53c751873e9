// A coordinate's interval, basis, map and slabs, from the run file and the equation's suggestions.
#pragma once

#include "input/model/problem.hpp"
#include "input/settings/scope.hpp"

namespace spinfinity {

BasisFormulas describe_basis(Choice& basis, Graph& graph, Expr digits);

/// `role` is SPF_TIME or SPF_SPACE, and `time` the problem's time, if it has one.
MapFormulas describe_map(Choice& map, Graph& graph, Expr digits, int role, const Direction* time);

/// Reads `start` and `end` from the direction's settings.
void read_interval(Direction& direction, int role, Graph& graph, Scope& scope);

/// Reads `basis` and `map` from the direction's settings, and asks those plugins for their
/// formulas.
void read_grid(Direction& direction, int role, Problem& problem, Registry& registry, Expr digits);

/// The ends of the slabs, with the start of the first.
std::vector<Expr> read_breaks(const Direction& time, Graph& graph, Scope& scope);

}  // namespace spinfinity
