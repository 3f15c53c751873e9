#include "output/results/output_grid.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "engine/solution/evaluator.hpp"
#include "engine/solution/field_values.hpp"
#include "output/results/part_arrays.hpp"

namespace spinfinity {
namespace {

/// A structured grid. It is curved where an edge of space moves.
struct OutputGrid {
  Shape shape;
  /// [coordinate][point]
  std::vector<std::vector<double>> points{};
  /// Empty for an output that is not yet known.
  Samples<double> samples{};
};

/// For each output, the index of the field that it is, if it is no more than that.
std::vector<std::optional<std::size_t>> plain_fields(const Solution& solution, std::size_t part) {
  std::vector<std::optional<std::size_t>> fields;
  for (const Output& output : solution.outputs) {
    fields.emplace_back();
    if (solution.graph[output.value].op != Op::symbol) continue;
    const Symbol symbol = solution.graph.symbol_of(output.value);
    if (symbol.kind == Symbol::solved_field && symbol.owner == part && symbol.set == 0 &&
        symbol.orders == Orders{}) {
      fields.back() = symbol.index;
    }
  }
  return fields;
}

/// Where the nodes of each interval of one axis go in the joined grid: [interval][node].
std::vector<std::vector<std::size_t>> joined_line(const Part& part,
                                                  const std::vector<NodalValues>& nodal,
                                                  std::size_t side, std::size_t axis) {
  std::vector<std::vector<std::size_t>> places(part.mesh[axis]);
  std::size_t count = 0;
  double last = 0;
  for (std::size_t k = 0; k < places.size(); ++k) {
    const std::size_t cell = k * point_count(part.mesh, axis + 1);
    const std::vector<double> line =
        line_along(nodal[cell].coordinates[side], shape_of(part.cells[cell]), side);
    for (const double place : line) {
      // Intervals share their joints, and a map may crowd nodes closer than doubles can tell.
      const double size =
          std::max(std::abs(place), std::isinf(line.back()) ? 0 : std::abs(line.back()));
      const double slack = places[k].empty() ? 1e-15 * size : 0;
      if (count == 0 || std::abs(place - last) > slack) ++count;
      places[k].push_back(count - 1);
      last = place;
    }
  }
  return places;
}

/// Fields come from their nodal values, which is far quicker than summing each series at each node.
OutputGrid joined_nodes(const Solution& solution, std::size_t index) {
  const Part& part = solution.parts[index];
  std::vector<NodalValues> nodal;
  nodal.reserve(part.cells.size());
  for (const Cell& cell : part.cells) nodal.push_back(nodal_values(solution, part, cell));
  OutputGrid grid;
  Extents extents = one_point;
  auto lines = on_every_axis(std::vector<std::vector<std::size_t>>{{0}});
  for (std::size_t c = 0; c < solution.coordinates.size(); ++c) {
    const std::size_t axis = solution.coordinates[c].index;
    lines[axis] = joined_line(part, nodal, c, axis);
    grid.shape.push_back(extents[axis] = lines[axis].back().back() + 1);
  }
  const std::vector<double> blank(point_count(extents));
  const auto fields = plain_fields(solution, index);
  grid.points.resize(grid.shape.size(), blank);
  for (const auto& field : fields) grid.samples.emplace_back(field ? part.components : 0, blank);
  // A point that two cells share belongs to the earlier one, as it does in every evaluation.
  for (std::size_t k = part.cells.size(); k-- > 0;) {
    const Layout layout = solution.layout_of(part, part.cells[k]);
    const Index interval = index_of(part.mesh, k);
    for_each_index(layout.extents, [&](const Index& node, std::size_t from) {
      std::size_t to = 0;
      for (std::size_t axis = 0; axis < max_axes; ++axis)
        to = to * extents[axis] + lines[axis][interval[axis]][node[axis]];
      for (std::size_t c = 0; c < grid.points.size(); ++c)
        grid.points[c][to] = nodal[k].coordinates[c][from];
      for (std::size_t i = 0; i < fields.size(); ++i) {
        for (std::size_t block = 0; block < grid.samples[i].size(); ++block)
          grid.samples[i][block][to] =
              nodal[k].values[layout.offset(block, fields[i].value_or(0)) + from];
      }
    });
  }
  return grid;
}

/// Each point costs about as much as the solution has coefficients. The points are the centres of
/// boxes, since on an edge an output may be a limit, which costs a thousand times more.
OutputGrid even_grid(const Solution& solution) {
  constexpr double affordable_work = 3e7;
  double coefficients = 1e4;
  for (const Part& part : solution.parts) {
    for (const Cell& cell : part.cells) {
      coefficients += static_cast<double>(cell.coefficients.rounded.size()) /
                      static_cast<double>(part.cells.size());
    }
  }
  const std::size_t rank = solution.coordinates.size();
  const double side = std::pow(affordable_work / coefficients, 1 / static_cast<double>(rank));
  const auto size = static_cast<std::size_t>(std::clamp(side, 3.0, 65.0));
  const Shape shape(rank, size);

  std::vector<std::vector<double>> fractions(rank, std::vector<double>(element_count(shape)));
  for (std::size_t point = 0; point < element_count(shape); ++point) {
    for (std::size_t c = rank, rest = point; c-- > 0; rest /= size) {
      fractions[c][point] = (static_cast<double>(rest % size) + 0.5) / static_cast<double>(size);
    }
  }
  return {shape, Evaluator(solution, {}).locate(fractions),
          Samples<double>(solution.outputs.size())};
}

OutputGrid choose_grid(const Solution& solution) {
  for (std::size_t index = 0; index < solution.parts.size(); ++index) {
    if (solution.parts[index].cells.front().axes.size() == solution.coordinates.size())
      return joined_nodes(solution, index);
  }
  return even_grid(solution);
}

void evaluate_the_rest(const Solution& solution, OutputGrid& grid) {
  std::vector<Output> wanted;
  std::vector<std::size_t> places;
  for (std::size_t i = 0; i < grid.samples.size(); ++i) {
    if (grid.samples[i].size() == (solution.complex ? 2U : 1U)) continue;
    wanted.push_back(solution.outputs[i]);
    places.push_back(i);
  }
  if (wanted.empty()) return;
  Samples<double> samples = Evaluator(solution, wanted)(grid.points);
  for (std::size_t i = 0; i < places.size(); ++i) grid.samples[places[i]] = std::move(samples[i]);
}

}  // namespace

Dataset outputs_on_grid(const Solution& solution, std::vector<std::string> reserved) {
  const auto claim = [&](std::string name) {
    while (std::find(reserved.begin(), reserved.end(), name) != reserved.end()) name += '_';
    return reserved.emplace_back(name);
  };
  const bool has_groups = !reserved.empty();
  OutputGrid grid = choose_grid(solution);
  evaluate_the_rest(solution, grid);
  Samples<double>& samples = grid.samples;

  Dataset dataset;
  for (const Coordinate& each : solution.coordinates) {
    // xarray takes a dimension of the root for that of the same name in the parts' groups.
    const bool is_of_a_part = each.name == "patch" || each.name == "set" || each.name == "field" ||
                              each.name == "scalar" || each.name == "component";
    dataset.coordinates.push_back(
        {claim(each.name + (is_of_a_part && has_groups ? "_" : "")), {}, {}});
  }
  for (const Output& each : solution.outputs) {
    dataset.variables.push_back({claim(each.name), {}, {}});
  }

  std::vector<std::string> dimensions;
  for (std::size_t c = 0; c < grid.shape.size(); ++c) {
    Variable& coordinate = dataset.coordinates[c];
    const bool straight = varies_only_along(grid.points[c], grid.shape, c);
    dimensions.push_back(straight ? coordinate.name : claim(coordinate.name + "_node"));
    dataset.dimensions.push_back({dimensions.back(), grid.shape[c]});
    if (straight) coordinate.dimensions = {coordinate.name};
    coordinate.values =
        straight ? line_along(grid.points[c], grid.shape, c) : std::move(grid.points[c]);
  }
  for (Variable& coordinate : dataset.coordinates) {
    if (coordinate.dimensions.empty()) coordinate.dimensions = dimensions;
  }
  if (solution.complex) {
    dimensions.insert(dimensions.begin(), claim("component"));
    dataset.dimensions.push_back(component_dimension(dimensions.front(), 2));
  }
  for (std::size_t i = 0; i < samples.size(); ++i) {
    std::vector<double>& values = dataset.variables[i].values = std::move(samples[i][0]);
    if (solution.complex) values.insert(values.end(), samples[i][1].begin(), samples[i][1].end());
    dataset.variables[i].dimensions = dimensions;
  }
  return dataset;
}

}  // namespace spinfinity
