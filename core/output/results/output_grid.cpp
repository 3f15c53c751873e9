#include "output/results/output_grid.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "engine/solution/evaluator.hpp"
#include "output/results/part_arrays.hpp"

namespace spinfinity {
namespace {

/// Points that form a box of indices, though not always of coordinates.
struct Grid {
  Shape shape;
  /// [coordinate][point]
  std::vector<std::vector<double>> points{};
  /// Empty for an output that is not yet known.
  Samples<double> samples{};
};

bool spans_domain(const Solution& solution, const Part& part) {
  if (part.patches.empty()) return false;
  const Shape first = shape_of(part.patches.front());
  if (first.empty() || first.size() != solution.coordinates.size()) return false;
  return std::all_of(part.patches.begin(), part.patches.end(), [&](const Patch& patch) {
    const Shape shape = shape_of(patch);
    return std::equal(shape.begin() + 1, shape.end(), first.begin() + 1, first.end());
  });
}

/// For each output, the index of the field that it is, if it is no more than that.
std::vector<std::optional<std::size_t>> plain_fields(const Solution& solution, std::size_t index) {
  const Part& part = solution.parts[index];
  std::vector<std::optional<std::size_t>> fields(solution.outputs.size());
  for (std::size_t f = 0; f < part.fields.size(); ++f) {
    std::string formula = "$$field(" + std::to_string(index) + ", 0, " + std::to_string(f);
    for (std::size_t c = 0; c < solution.coordinates.size(); ++c) formula += ", 0";
    for (std::size_t i = 0; i < fields.size(); ++i) {
      if (solution.outputs[i].formula == formula + ")") fields[i] = f;
    }
  }
  return fields;
}

/// Fields come from their nodal values, which is quicker than evaluating them by the grid's size.
Grid joined_nodes(const Solution& solution, std::size_t index) {
  const Part& part = solution.parts[index];
  const auto fields = plain_fields(solution, index);
  Grid grid{shape_of(part.patches.front())};
  grid.points.resize(grid.shape.size());
  for (const auto& field : fields) grid.samples.emplace_back(field ? part.components : 0);
  const std::size_t row = element_count(grid.shape) / grid.shape[0];
  grid.shape[0] = 0;
  for (const Patch& patch : part.patches) {
    const NodalValues nodal = nodal_values(solution, part, patch);
    const std::vector<double>& times = nodal.coordinates[0];
    for (std::size_t at = 0; at < times.size(); at += row) {
      // Slabs share their joints, and a map may crowd nodes closer than doubles can tell.
      const double slack =
          at == 0 ? 1e-15 * std::max(std::abs(times[0]), std::abs(times.back())) : 0;
      if (grid.shape[0] == 0 || std::abs(times[at] - grid.points[0].back()) > slack)
        ++grid.shape[0];
      const auto put_row = [&](const double* source, std::vector<double>& target) {
        target.resize(grid.shape[0] * row);
        std::copy_n(source + at, row, &target[target.size() - row]);
      };
      for (std::size_t c = 0; c < grid.points.size(); ++c) {
        put_row(nodal.coordinates[c].data(), grid.points[c]);
      }
      for (std::size_t i = 0; i < fields.size(); ++i) {
        for (std::size_t k = 0; k < grid.samples[i].size(); ++k) {
          const std::size_t block = k * part.fields.size() + fields[i].value_or(0);
          put_row(&nodal.values[block * times.size()], grid.samples[i][k]);
        }
      }
    }
  }
  return grid;
}

/// Each point costs about as much as the solution has coefficients. The points are the centres of
/// cells, since on an edge an output may be a limit, which costs a thousand times more.
Grid even_grid(const Solution& solution) {
  constexpr double affordable_work = 3e7;
  double coefficients = 1e4;
  for (const Part& part : solution.parts) {
    for (const Patch& patch : part.patches) {
      coefficients += static_cast<double>(patch.coefficients.rounded.size()) /
                      static_cast<double>(part.patches.size());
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

Grid choose_grid(const Solution& solution) {
  for (std::size_t index = 0; index < solution.parts.size(); ++index) {
    if (spans_domain(solution, solution.parts[index])) return joined_nodes(solution, index);
  }
  return even_grid(solution);
}

void evaluate_the_rest(const Solution& solution, Grid& grid) {
  std::vector<Output> wanted;
  std::vector<std::size_t> places;
  for (std::size_t i = 0; i < grid.samples.size(); ++i) {
    if (grid.samples[i].size() == (solution.complex ? 2U : 1U)) continue;
    wanted.push_back({solution.outputs[i].name, "$" + solution.outputs[i].name});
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
  Grid grid = choose_grid(solution);
  evaluate_the_rest(solution, grid);
  Samples<double>& samples = grid.samples;

  Dataset dataset;
  for (const Coordinate& each : solution.coordinates) {
    dataset.coordinates.push_back({claim(each.name), {}, {}});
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
