// Where an axis must be cut: at the points that the run file lists, at jumps, and at steps.
#pragma once

#include "input/model/model.hpp"

namespace spinfinity {

/// Whether to cut at the steps and kinks that only slow convergence, or just where it is needed.
enum class Breaks : std::uint8_t { helpful, needed };

/// A break that the engine adds. Any simple number within the slack will do.
struct Cut {
  double position, slack;
};

/// What the engine has added along an axis. Once it has `begun`, it cuts at every kink too.
struct AxisCuts {
  bool begun = false;
  std::vector<Cut> cuts{};
};
using Refinement = PerAxis<AxisCuts>;

/// The points between an axis's intervals, in order. `graph` is a copy of the model's.
std::vector<Expr> break_points(Graph& graph, const Model& model, const Axis& axis, Breaks which,
                               const AxisCuts& added = {});

bool holds_jump(const Graph& graph, Expr expr);

}  // namespace spinfinity
