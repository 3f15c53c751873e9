// Whether rows say different things, judged by their coefficients at one point.
#pragma once

#include <map>

#include "foundation/numeric/small_dense.hpp"
#include "input/model/model.hpp"

namespace spinfinity {

/// A row as the weight of each field's derivative at each of some numbered places.
using Weights = std::map<std::pair<Expr, std::size_t>, dense::Complex>;

bool is_in_span(const Weights& row, std::vector<Weights> others, long double tolerance);

/// A coefficient at a position along an axis, with the other coordinates somewhere inside their
/// intervals. It is 0 where it is not finite. Any unknowns in it take values that are nothing
/// special, and differ with `state`.
dense::Complex weight_at(Graph& graph, const Model& model, const Axis& axis, Expr coefficient,
                         double position, std::size_t state = 0);

/// Refuses the first of these rows that repeats or contradicts those before it. None holds a jump.
void require_independent(Graph& graph, const Model& model, const Axis& axis,
                         const std::vector<Row>& rows);

}  // namespace spinfinity
