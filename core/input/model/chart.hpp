// Other ways to name and to draw the points of a problem.
#pragma once

#include <string>

#include "foundation/expression/rewrite.hpp"

namespace spinfinity {

/// Coordinates in which users may give points. With fewer than the problem has, they cover an edge.
struct Chart {
  std::vector<std::string> names;
  /// Those of time and space, as functions of the chart's, which are Symbol::curve by number.
  std::vector<Expr> own;
};

/// An edge or a corner, by the edges of abi.h; 0 for a coordinate that is free.
struct Mark {
  std::string label;
  int time_edge, space_edge;
};

/// Where each point is drawn, as functions of time and space.
struct Diagram {
  Expr across = no_expr, up = no_expr;
  std::vector<Mark> marks{};
};

struct Atlas {
  std::vector<Chart> charts{};
  Diagram diagram{};

  /// The same in another graph.
  [[nodiscard]] Atlas imported(Rewriter& import) const {
    Atlas copy = *this;
    for (Chart& chart : copy.charts) {
      for (Expr& coordinate : chart.own) coordinate = import(coordinate);
    }
    if (diagram.up != no_expr)
      copy.diagram = {import(diagram.across), import(diagram.up), diagram.marks};
    return copy;
  }
};

}  // namespace spinfinity
