#include "engine/accuracy/cuts.hpp"

#include <algorithm>

namespace spinfinity {
namespace {

// The narrowest interval, relative to its position and to its axis.
constexpr double least_share = 0x1p-46, least_share_at_zero = 1e-60;
// A cut may move by this share of the way to its nearest neighbour.
constexpr double slack_share = 1.0 / 16;

}  // namespace

std::vector<double> interval_ends(const System& system, std::size_t axis) {
  const std::vector<Interval>& intervals = system.mesh.intervals[axis];
  std::vector<double> ends{constant_value<double>(system.graph, intervals[0].start)};
  for (const Interval& interval : intervals)
    ends.push_back(constant_value<double>(system.graph, interval.end));
  return ends;
}

std::vector<double> positions_in(const System& system, std::size_t axis, std::size_t interval,
                                 const std::vector<double>& units) {
  Units<double> points = on_every_axis(std::vector<double>(units.size()));
  points[axis] = units;
  const std::size_t cell = interval * point_count(system.mesh.extents(), axis + 1);
  const CellGeometry geometry =
      system.cell(cell / system.domains.size(), cell % system.domains.size());
  return at_points(geometry, std::move(points))(geometry.meaning_of({Symbol::coordinate, axis}))
      .values;
}

std::vector<Cut> cuts_at(const System& system, std::size_t axis, std::vector<double> positions) {
  std::vector<double> breaks = interval_ends(system, axis);
  std::ranges::sort(breaks);
  std::erase_if(positions, [&](double x) { return !(x > breaks.front() && x < breaks.back()); });
  std::ranges::sort(positions);

  const auto least = static_cast<double>(least_share_at_zero * system.coefficients.lengths[axis]);
  std::vector<Cut> cuts;
  for (const double x : positions) {
    const auto above = std::ranges::upper_bound(breaks, x);
    const bool follows_a_cut = !cuts.empty() && cuts.back().position > above[-1];
    const double below = x - (follows_a_cut ? cuts.back().position : above[-1]);
    const double room = std::min(below, *above - x);
    if (room < std::max(least_share * std::abs(x), least)) continue;
    if (follows_a_cut) cuts.back().slack = std::min(cuts.back().slack, slack_share * below);
    cuts.push_back(
        {x, slack_share * std::min(room, static_cast<double>(std::abs(x) +
                                                             system.coefficients.lengths[axis]))});
  }
  return cuts;
}

std::vector<double> even_units(std::size_t pieces) {
  std::vector<double> units;
  for (std::size_t k = 1; k < pieces; ++k)
    units.push_back(static_cast<double>(k) / static_cast<double>(pieces));
  return units;
}

void cut_evenly(const System& system, std::size_t slab, std::size_t pieces,
                std::vector<double>& positions) {
  const Interval& interval = system.mesh.intervals[time_axis][slab];
  const auto start = constant_value<double>(system.graph, interval.start);
  const auto end = constant_value<double>(system.graph, interval.end);
  for (const double unit : even_units(pieces)) positions.push_back(std::lerp(start, end, unit));
}

std::vector<Cut> even_cuts(const System& system, int pieces) {
  std::vector<double> positions;
  for (std::size_t slab = 0; slab < system.mesh.slabs.size(); ++slab)
    cut_evenly(system, slab, pieces, positions);
  return cuts_at(system, time_axis, std::move(positions));
}

void add_cuts(const std::vector<Cut>& cuts, AxisCuts& axis) {
  axis.begun = true;
  axis.cuts.insert(axis.cuts.end(), cuts.begin(), cuts.end());
}

std::vector<double> graded_around(double centre, double nearest, double farthest) {
  std::vector<double> points;
  for (int level = 0; nearest > 0 && std::ldexp(nearest, 2 * level) < farthest; ++level) {
    const double distance = std::ldexp(nearest, 2 * level);
    points.insert(points.end(), {centre - distance, centre + distance});
  }
  return points;
}

}  // namespace spinfinity
