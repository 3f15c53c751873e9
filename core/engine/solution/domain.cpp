#include "engine/solution/domain.hpp"

#include "foundation/expression/rewrite.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity {

Domain::Domain(Graph& graph, FormulaReader& read, const Solution& solution,
               std::deque<PartGeometry>& parts)
    : graph_(graph), solution_(solution) {
  for (const Coordinate& coordinate : solution.coordinates)
    edges_.push_back({read(coordinate.start), read(coordinate.end)});
  // All slabs and parts share one space map, whose edges may move.
  for (PartGeometry& part : parts) {
    const std::optional<AxisGeometry>& space = part.patch(0).space;
    if (!space) continue;
    const Expr unit = graph.symbol({Symbol::space_unit});
    if (graph.has(space->place, trait::time)) {
      edges_[space->coordinate] = {substitute(graph, space->place, unit, zero),
                                   substitute(graph, space->place, unit, one)};
    }
    break;
  }
}

template <class Real>
std::vector<Real> Domain::edge(std::size_t coordinate, bool at_end,
                               const std::vector<Real>& times) const {
  return evaluate_at(graph_, edges_[coordinate][at_end ? 1 : 0], times, times);
}

template <class Real>
void Domain::admit(std::vector<std::vector<Real>>& points, const Origin& origin) const {
  // An edge such as 2/3 can only be typed to so many digits.
  const double slack = std::max(4 * epsilon<Real>(), std::pow(10.0, 1 - solution_.digits));
  for (std::size_t c = 0; c < points.size(); ++c) {
    const Coordinate& coordinate = solution_.coordinates[c];
    std::vector<Real> low = edge(c, false, points[0]);
    std::vector<Real> high = edge(c, true, points[0]);
    if (high[0] < low[0]) std::swap(low, high);
    for (std::size_t p = 0; p < points[c].size(); ++p) {
      Real& x = points[c][p];
      if ((x >= low[p] && x <= high[p]) || (coordinate.periodic && isfinite(x))) continue;
      const Real& nearest = x < low[p] ? low[p] : high[p];
      if (magnitude(x - nearest) <= slack * std::max(magnitude(low[p]), magnitude(high[p]))) {
        x = nearest;
        continue;
      }
      const auto text = [](const Real& value) { return shortest(static_cast<double>(value)); };
      const bool moves =
          graph_.has(edges_[c][0], trait::time) || graph_.has(edges_[c][1], trait::time);
      refuse(
          origin,
          coordinate.name + " = " + text(x) + " is outside the domain, which runs from " +
              text(low[p]) + " to " + text(high[p]) +
              (moves ? " at " + solution_.coordinates[0].name + " = " + text(points[0][p]) : ""));
    }
  }
}

template std::vector<double> Domain::edge(std::size_t, bool, const std::vector<double>&) const;
template std::vector<Big> Domain::edge(std::size_t, bool, const std::vector<Big>&) const;
template void Domain::admit(std::vector<std::vector<double>>&, const Origin&) const;
template void Domain::admit(std::vector<std::vector<Big>>&, const Origin&) const;

}  // namespace spinfinity
