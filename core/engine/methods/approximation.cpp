#include "engine/methods/approximation.hpp"

#include <algorithm>
#include <numeric>

namespace spinfinity {
namespace {

constexpr std::size_t steps_of_a_map = 256;
// It stands for the end of an infinite domain.
constexpr double farthest = 1e100;

double start_of(const Graph& graph, const Interval& interval) {
  return constant_value<double>(graph, interval.start);
}

}  // namespace

Approximation::Table Approximation::table_of(const Graph& graph, const Interval& interval,
                                             double start_of_time) {
  const double start = start_of(graph, interval);
  const auto end = constant_value<double>(graph, interval.end);
  if (graph[interval.position].op == Op::symbol) return {start, end};
  Table table(steps_of_a_map + 1);
  for (std::size_t k = 0; k < table.size(); ++k) table[k] = static_cast<double>(k) / steps_of_a_map;
  table = Evaluation<double>(graph,
                             [&](const Symbol& symbol, Evaluation<double>& /*unused*/) {
                               return symbol.kind == Symbol::unit
                                          ? Array<double>::list(table)
                                          : Array<double>::single(start_of_time);
                             })(interval.position)
              .spread({table.size(), 1, 1, 1});
  for (double& entry : table)
    entry = std::isfinite(end - start) ? std::lerp(start, end, entry) : entry;
  table.front() = std::clamp(start, -farthest, farthest);
  table.back() = std::clamp(end, -farthest, farthest);
  return table;
}

Approximation::Approximation(const System& system, const Expansion& expansion)
    : layout_(expansion.layout),
      components_(system.form.components()),
      exponent_(system.scales.common),
      scalars_(expansion.scalars.rounded) {
  const double start = start_of(system.graph, system.mesh.intervals[time_axis][0]);
  for (const Axis& axis : system.model->axes) {
    for (const Interval& interval : system.mesh.intervals[axis.index])
      tables_[axis.index].push_back(table_of(system.graph, interval, start));
  }
  for (const Numbers& cell : expansion.cells) cells_.push_back(cell.rounded);
}

Approximation::Approximation(const Solution& solution, const Part& part)
    : layout_(solution.layout_of(part, part.cells[0])),
      components_(part.components),
      scalars_(part.scalars.rounded) {
  const std::vector<CellAxis>& sides = part.cells[0].axes;
  for (std::size_t a = 0; a < sides.size(); ++a) {
    const std::size_t axis = solution.coordinates[sides[a].coordinate].index;
    for (std::size_t k = 0; k < part.mesh[axis]; ++k) {
      tables_[axis].push_back(table_of(solution.graph,
                                       part.cells[k * point_count(part.mesh, axis + 1)].axes[a],
                                       start_of(solution.graph, sides[0])));
    }
  }
  for (const Cell& cell : part.cells) cells_.push_back(cell.coefficients.rounded);
}

bool Approximation::covers(const System& system, std::size_t column) const {
  const Model& model = *system.model;
  for (std::size_t axis = 0; axis < max_axes; ++axis) {
    if (tables_[axis].empty() != (model.axis(axis) == nullptr)) return false;
  }
  return components_ == system.form.components() && column * components_ < layout_.blocks &&
         layout_.fields >= model.fields.size() &&
         scalars_.size() >= layout_.blocks * model.scalars.size();
}

// A point on a break belongs to the side of `toward`.
Approximation::Spot Approximation::locate(std::size_t axis, double position, double toward) const {
  const std::vector<Table>& tables = tables_[axis];
  const double sign = tables[0].back() > tables[0].front() ? 1 : -1;
  const auto table = std::partition_point(tables.begin(), tables.end() - 1, [&](const Table& each) {
    return sign * each.back() < sign * (each.back() == position ? toward : position);
  });
  const auto above = std::partition_point(table->begin() + 1, table->end() - 1,
                                          [&](double x) { return sign * x < sign * position; });
  const auto steps = static_cast<double>(table->size() - 1);
  const double width = *above - above[-1];
  const double share = width != 0 ? std::clamp((position - above[-1]) / width, 0.0, 1.0) : 0;
  return {static_cast<std::size_t>(table - tables.begin()),
          (static_cast<double>(above - table->begin() - 1) + share) / steps, 1 / (steps * width)};
}

std::vector<double> Approximation::values(const PerAxis<std::vector<Spot>>& spots,
                                          const std::vector<std::size_t>& offsets,
                                          const Orders& orders) const {
  // [axis][group]: the points that share an interval.
  PerAxis<std::vector<std::vector<std::size_t>>> groups;
  Extents extents = one_point;
  Extents counts = one_point;
  Extents mesh = one_point;
  for (std::size_t axis = 0; axis < max_axes; ++axis) {
    if (spots[axis].empty()) continue;
    for (std::size_t k = 0; k < spots[axis].size(); ++k) {
      if (k == 0 || spots[axis][k].interval != spots[axis][k - 1].interval)
        groups[axis].emplace_back();
      groups[axis].back().push_back(k);
    }
    std::tie(extents[axis], counts[axis], mesh[axis]) =
        std::tuple(spots[axis].size(), groups[axis].size(), tables_[axis].size());
  }
  std::vector<double> all(offsets.size() * point_count(extents));
  for_each_index(counts, [&](const Index& group, std::size_t /*offset*/) {
    Units<double> units;
    Index first{};
    Index cell{};
    double factor = 1;
    for (std::size_t axis = 0; axis < max_axes; ++axis) {
      if (spots[axis].empty()) continue;
      const std::vector<std::size_t>& members = groups[axis][group[axis]];
      for (const std::size_t k : members) units[axis].push_back(spots[axis][k].unit);
      first[axis] = members[0];
      cell[axis] = spots[axis][members[0]].interval;
      factor *= std::pow(spots[axis][members[members.size() / 2]].stretch, orders[axis]);
    }
    SeriesOnGrid<double> series(layout_.extents, std::move(units));
    std::vector<std::size_t> places;
    for_each_index(series.extents(), [&](Index index, std::size_t /*offset*/) {
      for (std::size_t axis = 0; axis < max_axes; ++axis) index[axis] += first[axis];
      places.push_back(offset_of(extents, index));
    });
    for (std::size_t line = 0; line < offsets.size(); ++line) {
      const std::span<const double> found =
          series(&cells_[offset_of(mesh, cell)][offsets[line]], orders);
      double* own = &all[line * point_count(extents)];
      for (std::size_t k = 0; k < places.size(); ++k) own[places[k]] = factor * found[k];
    }
  });
  return all;
}

std::vector<double> Approximation::in_cell(const System& system, std::size_t column,
                                           std::size_t cell, const Units<double>& units) const {
  const Model& model = *system.model;
  const double start =
      model.time() != nullptr ? constant_value<double>(system.graph, model.time()->start) : 0;
  PerAxis<std::vector<Spot>> spots;
  for (const Axis& axis : model.axes) {
    const Table own = table_of(system.graph, system.mesh.interval(cell, axis.index), start);
    const double middle = std::midpoint(own[own.size() / 2 - 1], own[own.size() / 2]);
    const std::size_t nearest = locate(axis.index, middle, middle).interval;
    const bool is_same = tables_[axis.index][nearest] == own;
    for (const double unit : units[axis.index]) {
      const double steps = unit * static_cast<double>(own.size() - 1);
      const std::size_t k = std::min(static_cast<std::size_t>(steps), own.size() - 2);
      spots[axis.index].push_back(
          is_same ? Spot{nearest, unit, 1}
                  : locate(axis.index,
                           std::lerp(own[k], own[k + 1], steps - static_cast<double>(k)), middle));
    }
  }
  // Stored series come before the fields.
  const std::size_t count = model.fields.size();
  std::vector<std::size_t> offsets(system.form.fields);
  for (std::size_t f = 0; f < offsets.size(); ++f)
    offsets[f] =
        layout_.offset(column * components_ + f / count, layout_.fields - count + f % count);
  std::vector<double> all = values(spots, offsets, {});
  const std::size_t points = all.size() / offsets.size();
  for (std::size_t f = 0; f < offsets.size(); ++f) {
    const int exponent = exponent_ - system.scales.of(f);
    for (std::size_t k = f * points; exponent != 0 && k < (f + 1) * points; ++k)
      all[k] = std::ldexp(all[k], exponent);
  }
  return all;
}

double Approximation::scalar(const System& system, std::size_t column, std::size_t index) const {
  const std::size_t count = system.model->scalars.size();
  const std::size_t block = column * components_ + index / count;
  return std::ldexp(scalars_[block * (scalars_.size() / layout_.blocks) + index % count],
                    exponent_ - system.scales.common);
}

Array<long double> Approximation::operator()(const Symbol& field,
                                             const Units<long double>& coordinates) const {
  PerAxis<std::vector<Spot>> spots;
  Extents extents = one_point;
  for (std::size_t axis = 0; axis < max_axes; ++axis) {
    if (tables_[axis].empty()) continue;
    for (const long double x : coordinates[axis])
      spots[axis].push_back(locate(axis, static_cast<double>(x), static_cast<double>(x)));
    extents[axis] = spots[axis].size();
  }
  const std::size_t block = field.component == Symbol::imaginary ? 1 : 0;
  Array<long double> array{
      extents,
      convert_all<long double>(values(spots, {layout_.offset(block, field.index)}, field.orders))};
  for (long double& value : array.values) value = std::ldexp(value, exponent_);
  return array;
}

}  // namespace spinfinity
