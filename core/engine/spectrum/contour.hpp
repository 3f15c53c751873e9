// The last passes over the rows of an eigenproblem, which leave one coefficient for each term.
#pragma once

#include "engine/spectrum/pencil_rows.hpp"

namespace spinfinity {

/// The rows on a path that the unit of the first space axis follows; with no_expr, on the real
/// axis. Equations are multiplied by their polynomial denominators, which makes their matrices
/// banded.
PencilRows on_contour(Graph& graph, PencilRows rows, Expr path);

}  // namespace spinfinity
