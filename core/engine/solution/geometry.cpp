#include "engine/solution/geometry.hpp"

#include <algorithm>

#include "foundation/expression/calculus.hpp"

namespace spinfinity {
namespace {

// Newton's method inside a shrinking bracket, for all points at once.
template <class Real>
std::vector<Real> invert(const Graph& graph, Expr function, Expr slope, bool rising,
                         const std::vector<Real>& targets, const std::vector<Real>& times) {
  const std::size_t count = targets.size();
  std::vector<Real> units(count, Real(0.5));
  std::vector<Real> low(count, Real(0));
  std::vector<Real> high(count, Real(1));
  const double tolerance = 2 * epsilon<Real>();
  for (long iteration = 0; iteration < 2 * precision_bits<Real>(); ++iteration) {
    const std::vector<Real> values = evaluate_at(graph, function, units, times);
    const std::vector<Real> slopes = evaluate_at(graph, slope, units, times);
    bool settled = true;
    for (std::size_t p = 0; p < count; ++p) {
      const Real excess = values[p] - targets[p];
      if (!isfinite(targets[p]) || excess == 0 || high[p] - low[p] <= tolerance) continue;
      ((excess > 0) == rising ? high : low)[p] = units[p];
      Real next = units[p] - excess / slopes[p];
      if (magnitude(next - units[p]) <= tolerance) continue;
      units[p] = next > low[p] && next < high[p] ? std::move(next) : (low[p] + high[p]) / 2;
      settled = false;
    }
    if (settled) break;
  }
  return units;
}

// How close to a break a point of this kind of number is on it.
template <class Real>
long double slack_at(long double x) {
  return std::abs(x) * (is_big<Real> ? 4 * epsilon<long double>() : epsilon<double>());
}

}  // namespace

AxisGeometry::AxisGeometry(Graph& graph, Rewriter& import, const Solution& solution,
                           const CellAxis& side)
    : Interval{import(side.start), import(side.end), import(side.position), import(side.log_gap)},
      coordinate(side.coordinate),
      axis(solution.coordinates[coordinate].index),
      place(place_of(graph, *this)),
      slope(partial(graph, place, graph.unit(axis))) {
  if (log_gap != no_expr) log_gap_slope = partial(graph, log_gap, graph.unit(axis));
}

const std::vector<AxisGeometry>& PartGeometry::cell(std::size_t index) {
  std::vector<AxisGeometry>& sides = cells_[index];
  for (std::size_t k = sides.size(); k < part_.cells[index].axes.size(); ++k)
    sides.emplace_back(graph_, import_, solution_, part_.cells[index].axes[k]);
  return sides;
}

const AxisGeometry& PartGeometry::interval(std::size_t side, std::size_t index) {
  return cell(index * point_count(part_.mesh, cell(0)[side].axis + 1))[side];
}

template <class Real>
std::size_t PartGeometry::interval_at(std::size_t side, const Real& x, const Real& time) {
  const AxisGeometry& first = interval(side, 0);
  const std::size_t count = part_.mesh[first.axis];
  const auto end_of = [&](std::size_t index) {
    return evaluate_at<Real>(graph_, interval(side, index).place, {Real(1)}, {time})[0];
  };
  std::size_t index = 0;
  if (first.axis != time_axis && graph_.has(first.place, trait::time)) {
    while (index + 1 < count && x - end_of(index) > 8 * epsilon<Real>() * abs(x)) ++index;
    return index;
  }
  std::vector<long double>& ends = ends_[side];
  for (std::size_t k = ends.size(); k < count; ++k) {
    const Cell& owner = part_.cells[k * point_count(part_.mesh, first.axis + 1)];
    ends.push_back(constant_value<long double>(solution_.graph, owner.axes[side].end));
  }
  // Time may run downward.
  const int sign = ends.back() < ends.front() ? -1 : 1;
  const auto rounded = static_cast<long double>(x);
  index = std::partition_point(
              ends.begin(), ends.end() - 1,
              [&](long double end) { return sign * (rounded - end) > slack_at<Real>(end); }) -
          ends.begin();
  if constexpr (is_big<Real>) {
    // Long double cannot see that a point of many digits is just past the end.
    if (index + 1 < count && solution_.digits > 16 &&
        sign * (x - constant_value<Big>(graph_, interval(side, index).end)) >
            8 * epsilon<Big>() * abs(x)) {
      ++index;
    }
  }
  return index;
}

template <class Real>
std::vector<std::size_t> PartGeometry::cells_at(const Points<Real>& points) {
  std::vector<std::size_t> cells(points[0].size());
  for (std::size_t side = 0; side < cell(0).size(); ++side) {
    const AxisGeometry& first = cell(0)[side];
    const std::size_t stride = point_count(part_.mesh, first.axis + 1);
    // Time is the first coordinate, if there is one.
    const std::vector<Real>& places = points[first.coordinate];
    for (std::size_t p = 0, index = 0; part_.mesh[first.axis] > 1 && p < cells.size(); ++p) {
      if (p == 0 || places[p] != places[p - 1] || points[0][p] != points[0][p - 1])
        index = interval_at(side, places[p], points[0][p]);
      cells[p] += stride * index;
    }
  }
  return cells;
}

template <class Real>
std::vector<Real> PartGeometry::off_the_breaks(const Points<Real>& points, std::size_t coordinate) {
  std::vector<Real> places = points[coordinate];
  for (std::size_t side = 0; side < cell(0).size(); ++side) {
    const std::size_t count = part_.mesh[cell(0)[side].axis];
    for (std::size_t p = 0;
         cell(0)[side].coordinate == coordinate && count > 1 && p < places.size(); ++p) {
      const std::size_t index = interval_at(side, places[p], points[0][p]);
      if (index + 1 == count) continue;
      const std::vector<Real> near_end =
          evaluate_at<Real>(graph_, interval(side, index).place, {1 - step_inside<Real>(), Real(1)},
                            {points[0][p], points[0][p]});
      const auto end = static_cast<long double>(near_end[1]);
      if (magnitude(places[p] - near_end[1]) <= 4 * slack_at<double>(end)) places[p] = near_end[0];
    }
  }
  return places;
}

template <class Real>
std::vector<Real> evaluate_at(const Graph& graph, Expr expr, const std::vector<Real>& units,
                              const std::vector<Real>& times) {
  std::vector<Real> values =
      Evaluation<Real>(
          graph,
          [&](const Symbol& symbol, Evaluation<Real>& /*unused*/) {
            if (symbol.kind == Symbol::coordinate && times.size() != units.size())
              throw ExpressionError("a map uses a time that is not there");
            return Array<Real>::list(symbol.kind == Symbol::coordinate ? times : units);
          })(expr)
          .values;
  values.resize(units.size(), Real(values[0]));
  return values;
}

template <class Real>
std::vector<Real> units_of(const Graph& graph, const AxisGeometry& axis,
                           const std::vector<Real>& places, const std::vector<Real>& times) {
  const Real start = constant_value<Real>(graph, axis.start);
  const Real end = constant_value<Real>(graph, axis.end);
  std::vector<Real> units(places.size());
  if (axis.log_gap != no_expr) {
    std::vector<Real> targets(places.size());
    // Both ends are set below; a harmless target keeps them from slowing the rest.
    const auto inside = [&](std::size_t p) {
      return (end - places[p]) / (end - start) > 0 && (places[p] - start) / (end - start) > 0;
    };
    for (std::size_t p = 0; p < places.size(); ++p)
      targets[p] = inside(p) ? log((end - places[p]) / (end - start)) : Real(-1);
    units = invert(graph, axis.log_gap, axis.log_gap_slope, false, targets, times);
    for (std::size_t p = 0; p < places.size(); ++p) {
      if (!inside(p)) units[p] = abs(end - places[p]) < abs(places[p] - start) ? 1 : 0;
    }
  } else if (graph[axis.position].op == Op::symbol && isfinite(end - start)) {
    // A short cell may lie far from zero.
    using Wide = std::conditional_t<is_big<Real>, Big, long double>;
    const auto origin = constant_value<Wide>(graph, axis.start);
    const Wide scale = 1 / constant_value<Wide>(graph, axis.slope);
    for (std::size_t p = 0; p < places.size(); ++p)
      units[p] = places[p] == end
                     ? 1
                     : std::clamp<Real>(convert<Real>((places[p] - origin) * scale), 0, 1);
  } else if (graph.has(axis.slope, trait::along(axis.axis))) {
    units = invert(graph, axis.place, axis.slope, end > start, places, times);
    // Just short of an infinite end, where the chain rule would be 0 times infinity.
    const Real short_of = ldexp(Real(1), -static_cast<int>(precision_bits<Real>()));
    for (std::size_t p = 0; p < places.size(); ++p) {
      if (!isfinite(places[p])) units[p] = places[p] > 0 ? 1 - short_of : short_of;
    }
  } else {
    const std::vector<Real> origins = evaluate_at(graph, axis.place, units, times);
    const std::vector<Real> slopes = evaluate_at(graph, axis.slope, units, times);
    for (std::size_t p = 0; p < places.size(); ++p)
      units[p] = std::clamp<Real>((places[p] - origins[p]) / slopes[p], 0, 1);
  }
  return units;
}

// NOLINTBEGIN(bugprone-macro-parentheses)
#define INSTANTIATE(Real)                                                                          \
  template std::vector<std::size_t> PartGeometry::cells_at(const Points<Real>&);                   \
  template std::size_t PartGeometry::interval_at(std::size_t, const Real&, const Real&);           \
  template std::vector<Real> PartGeometry::off_the_breaks(const Points<Real>&, std::size_t);       \
  template std::vector<Real> evaluate_at(const Graph&, Expr, const std::vector<Real>&,             \
                                         const std::vector<Real>&);                                \
  template std::vector<Real> units_of(const Graph&, const AxisGeometry&, const std::vector<Real>&, \
                                      const std::vector<Real>&);
// NOLINTEND(bugprone-macro-parentheses)
INSTANTIATE(double)
INSTANTIATE(Big)

}  // namespace spinfinity
