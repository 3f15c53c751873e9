#include "engine/solution/region.hpp"

#include <algorithm>

#include "foundation/support/text.hpp"

namespace spinfinity {

Region::Region(Graph& graph, Rewriter& import, const Solution& solution,
               std::deque<PartGeometry>& parts)
    : graph_(graph), solution_(solution), finite_(solution.coordinates.size()) {
  for (const Coordinate& coordinate : solution.coordinates)
    edges_.push_back({import(coordinate.start), import(coordinate.end)});
  std::vector<bool> seen(edges_.size());
  for (std::size_t k = 0; k < parts.size(); ++k) {
    const std::vector<AxisGeometry>& last = parts[k].cell(solution.parts[k].domains() - 1);
    for (std::size_t side = 0; side < last.size(); ++side) {
      const AxisGeometry& first = parts[k].cell(0)[side];
      // All slabs and parts share one space map, whose edges may move.
      if (first.axis == time_axis || seen[first.coordinate]) continue;
      seen[first.coordinate] = true;
      if (graph.has(first.place, trait::time)) {
        edges_[first.coordinate] = {
            substitute(graph, first.place, graph.unit(first.axis), zero),
            substitute(graph, last[side].place, graph.unit(first.axis), one)};
      }
      for (const std::size_t end : {0, 1}) {
        const Expr inner = end == 0 ? first.end : last[side].start;
        finite_[first.coordinate][end] =
            graph.is_infinite(inner) ? 0 : constant_value<double>(graph, inner);
      }
    }
  }
}

std::vector<double> Region::finite_edge(std::size_t coordinate, bool at_end,
                                        const std::vector<double>& times) const {
  if (!graph_.is_infinite(edges_[coordinate][at_end ? 1 : 0]))
    return edge(coordinate, at_end, times);
  // It depends on no map, so that runs which differ in theirs are compared at the same points.
  const double last = finite_[coordinate][at_end ? 1 : 0];
  return std::vector<double>(times.size(),
                             last + (at_end ? 10 : -10) * std::max(1.0, std::abs(last)));
}

template <class Real>
std::vector<Real> Region::edge(std::size_t coordinate, bool at_end,
                               const std::vector<Real>& times) const {
  return evaluate_at(graph_, edges_[coordinate][at_end ? 1 : 0], times, times);
}

template <class Real>
void Region::admit(Points<Real>& points, const Origin& origin, const PointText& as_given) const {
  // An edge such as 2/3 can only be typed to so many digits.
  const double slack = std::max(4 * epsilon<Real>(), std::pow(10.0, 1 - solution_.digits));
  for (std::size_t c = 0; c < points.size(); ++c) {
    const Coordinate& coordinate = solution_.coordinates[c];
    std::vector<Real> low = edge(c, false, points[0]);
    std::vector<Real> high = edge(c, true, points[0]);
    if (high[0] < low[0]) std::swap(low, high);
    for (std::size_t p = 0; p < points[c].size(); ++p) {
      Real& x = points[c][p];
      if ((x >= low[p] && x <= high[p]) ||
          (coordinate.role == Role::label && coordinate.periodic && isfinite(x)))
        continue;
      const Real& nearest = x < low[p] ? low[p] : high[p];
      const double size = isfinite(high[p] - low[p])
                              ? std::max(magnitude(low[p]), magnitude(high[p]))
                              : magnitude(nearest);
      if (magnitude(x - nearest) <= slack * size) {
        x = nearest;
        continue;
      }
      if (as_given && std::isnan(static_cast<double>(x)))
        refuse(origin, as_given(p) + "these coordinates name no point of the domain");
      const auto text = [](const Real& value) { return shortest(static_cast<double>(value)); };
      const bool moves =
          graph_.has(edges_[c][0], trait::time) || graph_.has(edges_[c][1], trait::time);
      refuse(
          origin,
          (as_given ? as_given(p) : "") + coordinate.name + " = " + text(x) +
              " is outside the domain, which runs from " + text(low[p]) + " to " + text(high[p]) +
              (moves ? " at " + solution_.coordinates[0].name + " = " + text(points[0][p]) : ""));
    }
  }
}

template std::vector<double> Region::edge(std::size_t, bool, const std::vector<double>&) const;
template std::vector<Big> Region::edge(std::size_t, bool, const std::vector<Big>&) const;
template void Region::admit(Points<double>&, const Origin&, const PointText&) const;
template void Region::admit(Points<Big>&, const Origin&, const PointText&) const;

}  // namespace spinfinity
