// Minkowski space near spatial infinity, in the physical coordinates t, r, u = t - r and v = t + r.
#pragma once

#include <spinfinity/equation.hpp>

namespace wedge {

using namespace spinfinity::sdk;

inline std::vector<Mark> marks_of(const Coordinate& tau, const Coordinate& rho) {
  const bool has_cylinder = rho.start.value.approximate() == 0;
  std::vector<Mark> marks;
  if (has_cylinder) marks.push_back({"cylinder", 0, SPF_START});
  for (const Edge& edge : {tau.start, tau.end}) {
    const double time = edge.value.approximate();
    if (time != 1 && time != -1) continue;
    marks.push_back({"null infinity", edge.side, 0});
    if (has_cylinder)
      marks.push_back({time > 0 ? "critical set I⁺" : "critical set I⁻", edge.side, SPF_START});
  }
  return marks;
}

inline void offer_charts(Problem& problem, const Coordinate& tau, const Coordinate& rho) {
  const Expr time = problem.argument(0);
  const Expr r = problem.argument(1);
  problem.chart({"t", "r"}, {time / r, r / ((r - time) * (r + time))});
  problem.chart({"u", "r"}, {time / r + 1, -1 / (time * (2 + time / r))});
  problem.chart({"v", "r"}, {time / r - 1, 1 / (time * (2 - time / r))});
  problem.chart({"u"}, {1, -1 / (2 * time)});
  problem.chart({"v"}, {-1, 1 / (2 * time)});
  const Expr outgoing = rho * (1 + tau);
  const Expr ingoing = rho * (1 - tau);
  problem.offer("t", tau / (outgoing * (1 - tau)));
  problem.offer("r", 1 / (outgoing * (1 - tau)));
  problem.offer("u", -1 / outgoing);
  problem.offer("v", 1 / ingoing);

  // Penrose's diagram, with spatial infinity drawn out into the cylinder.
  const Expr first = atan(outgoing / rho.end.value);
  const Expr second = atan(ingoing / rho.end.value);
  problem.diagram(-first - second, first - second + tau / 2, marks_of(tau, rho));
}

}  // namespace wedge
