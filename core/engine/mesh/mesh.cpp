#include "engine/mesh/mesh.hpp"

#include <algorithm>

#include "engine/mesh/roots.hpp"
#include "foundation/expression/algebra.hpp"
#include "foundation/expression/calculus.hpp"
#include "foundation/expression/evaluation.hpp"
#include "foundation/support/limits.hpp"
#include "input/model/axis_settings.hpp"

namespace spinfinity {
namespace {

// However they are written, as pi/3 and 2 pi/3 - pi/3 are.
bool are_equal(const Graph& graph, Expr a, Expr b) {
  if (a == b) return true;
  if (!(std::abs(constant_value<double>(graph, a) / constant_value<double>(graph, b) - 1) < 1e-9))
    return false;
  constexpr int bits = 512;
  const PrecisionScope scope(bits);
  return abs(constant_value<Big>(graph, a) / constant_value<Big>(graph, b) - 1) <
         ldexp(Big(1), 64 - bits);
}

SlabFormulas slab_formulas(Graph& graph, const Axis& time, Expr start, Expr end, Expr duration,
                           const MapFormulas& map) {
  const Expression unit{&graph, graph.unit(time_axis)};
  const Expression length = unit.with(duration);
  const Expression position = unit.with(map.position);
  const Expression speed = length * unit.with(partial(graph, position, unit));
  SlabFormulas slab{.time = unit.with(start) + length * position, .speed = speed};
  if (map.log_gap != no_expr) {
    slab.gap = time.sign * length * unit.with(map.gap);
    slab.log_gap = (time.sign * length).call(Function::log) + unit.with(map.log_gap);
    slab.ratio = -time.sign / unit.with(partial(graph, map.log_gap, unit));
  } else {
    const Expression gap =
        time.sign * (unit.with(time.end) - unit.with(end) + length * (1 - position));
    slab.gap = gap;
    slab.log_gap = gap.call(Function::log);
    slab.ratio = gap / speed;
  }
  return slab;
}

// The finite domains share one map, of which each takes the piece between its break points.
std::vector<Interval> cut_finite(Graph& graph, const Model& model, const Axis& axis,
                                 std::span<const Expr> points) {
  const Expression unit{&graph, graph.unit(axis.index)};
  const Expr map = axis.map.position;
  std::vector<Interval> intervals;
  for (std::size_t k = 1; k < points.size(); ++k)
    intervals.push_back({points[k - 1], points[k], map});
  if (intervals.size() == 1 || map == unit) return intervals;

  const Expression at_first = unit.with(at_start_of(graph, model.time(), map));
  const auto from_start = [&](Expr point) { return unit.with(point) - unit.with(points.front()); };
  const auto image = [&](Expr of, Expr at) { return unit.with(substitute(graph, of, unit, at)); };
  Expression low = unit.with(zero);
  for (Interval& interval : intervals) {
    const Expression fraction = from_start(interval.end) / from_start(points.back());
    const Expression high =
        unit.with(&interval == &intervals.back()
                      ? one
                      : root_between(graph, at_first - fraction, unit, 0, 1, model.digits));
    const Expression below = low == zero ? low : image(at_first, low);
    const Expression above = high == one ? high : image(at_first, high);
    interval.position = (image(map, low + (high - low) * unit) - below) / (above - below);
    low = high;
  }
  return intervals;
}

// The maps that do not compactify act on the finite domains, or on the others if there are none.
std::vector<Interval> cut_space(Graph& graph, const Model& model, const Axis& axis,
                                const std::vector<Expr>& points) {
  const std::size_t before = graph.is_infinite(points.front()) ? 1 : 0;
  const std::size_t after = graph.is_infinite(points.back()) ? 1 : 0;
  const std::size_t finite = points.size() - before - after;
  std::vector<Interval> intervals;
  if (finite > 1)
    intervals = cut_finite(graph, model, axis, std::span(points).subspan(before, finite));
  const Expr fraction = finite > 1 ? graph.unit(axis.index) : axis.map.position;
  const auto infinite = [&](Expr start, Expr end) {
    return Interval{start, end, compactified(graph, axis, start, end, fraction)};
  };
  if (before > 0) intervals.insert(intervals.begin(), infinite(points[0], points[1]));
  if (after > 0 && finite > 0) intervals.push_back(infinite(points.end()[-2], points.back()));
  return intervals;
}

}  // namespace

Extents Mesh::extents() const {
  Extents counts{};
  for (std::size_t axis = 0; axis < max_axes; ++axis) counts[axis] = intervals[axis].size();
  return counts;
}

void cut_time(Graph& graph, const Axis& time, const MapFormulas& map,
              const std::vector<Expr>& points, Mesh& mesh) {
  mesh.intervals[time_axis].clear();
  mesh.slabs.clear();
  Expr duration = no_expr;
  for (std::size_t k = 1; k < points.size(); ++k) {
    const Expr length = graph.subtract(points[k], points[k - 1]);
    if (k == 1 || !are_equal(graph, length, duration)) duration = length;
    const MapFormulas own = k + 1 == points.size() ? map : MapFormulas{graph.unit(time_axis)};
    mesh.intervals[time_axis].push_back({points[k - 1], points[k], own.position, own.log_gap});
    mesh.slabs.push_back(slab_formulas(graph, time, points[k - 1], points[k], duration, own));
  }
}

void cut_axis(Graph& graph, const Model& model, const Axis& axis, Breaks which,
              const AxisCuts& cuts, Mesh& mesh) {
  std::vector<Expr> points = break_points(graph, model, axis, which, cuts);
  points.insert(points.begin(), axis.start);
  points.push_back(axis.end);
  if (axis.role == Role::time) return cut_time(graph, axis, axis.map, points, mesh);
  mesh.intervals[axis.index] = cut_space(graph, model, axis, points);
}

Mesh make_mesh(Graph& graph, const Model& model, Breaks which, const Refinement& refinement) {
  Mesh mesh;
  for (const Axis& axis : model.axes) {
    cut_axis(graph, model, axis, which, refinement[axis.index], mesh);
    if (mesh.domains() > limits::domains) {
      refuse(axis.settings.origin, "there are " + std::to_string(mesh.domains()) +
                                       " domains, more than the limit of " +
                                       std::to_string(limits::domains));
    }
  }
  return mesh;
}

Mesh first_slice(const Graph& from, const Mesh& mesh, Graph& to) {
  const Expr start = Rewriter(from, to)(mesh.intervals[time_axis].front().start);
  Rewriter import(from, to, [&](const Symbol& symbol) {
    return symbol.kind == Symbol::coordinate ? start : no_expr;
  });
  Mesh slice;
  for (std::size_t axis = first_space_axis; axis < max_axes; ++axis) {
    slice.intervals[axis] = mesh.intervals[axis];
    for (Interval& interval : slice.intervals[axis])
      interval = {import(interval.start), import(interval.end), import(interval.position)};
  }
  return slice;
}

SlabFormulas whole_time(Graph& graph, const Model& model) {
  const Axis* time = model.time();
  if (time == nullptr) return {};
  return slab_formulas(graph, *time, time->start, time->end, graph.subtract(time->end, time->start),
                       {graph.unit(time_axis)});
}

Location locate(Graph& graph, const Mesh& mesh, std::size_t axis, Expr position, int digits) {
  const std::vector<Interval>& intervals = mesh.intervals[axis];
  const auto x = constant_value<double>(graph, position);
  const auto end_of = [&](const Interval& interval) {
    return constant_value<double>(graph, interval.end);
  };
  const auto is_before = [&](const Interval& interval) {
    const double end = end_of(interval);
    return end < x && !same_point(x, end);
  };
  const std::size_t k =
      std::partition_point(intervals.begin(), intervals.end() - 1, is_before) - intervals.begin();
  if (k + 1 < intervals.size() && same_point(x, end_of(intervals[k]))) return {k, one};
  const Expr excess = graph.subtract(place_of(graph, intervals[k]), position);
  return {k, root_between(graph, excess, graph.unit(axis), 0, 1, digits)};
}

}  // namespace spinfinity
