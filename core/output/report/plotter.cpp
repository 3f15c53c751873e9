#include "output/report/plotter.hpp"

#include <spinfinity/abi.h>

#include <algorithm>

#include "engine/solution/geometry.hpp"
#include "foundation/support/text.hpp"
#include "output/report/labels.hpp"

namespace spinfinity::report {
namespace {

Points<double> repeated(const Place& place, std::size_t count) {
  Points<double> points;
  for (const double fraction : place) points.emplace_back(count, fraction);
  return points;
}

/// Moves on by one step after every `run` points.
void step_through(Points<double>& points, const Steps& steps, std::size_t run) {
  std::vector<double>& fractions = points[steps.coordinate];
  for (std::size_t point = 0; point < fractions.size(); ++point) {
    fractions[point] = steps.reach * static_cast<double>(point / run % steps.count) /
                       static_cast<double>(steps.count - 1);
  }
}

}  // namespace

std::vector<std::size_t> coordinates_with(const Solution& solution, Role role) {
  std::vector<std::size_t> found;
  for (std::size_t index = 0; index < solution.coordinates.size(); ++index) {
    if (solution.coordinates[index].role == role) found.push_back(index);
  }
  return found;
}

std::size_t nodes_along(const Solution& solution, std::size_t coordinate) {
  const std::size_t axis = solution.coordinates[coordinate].index;
  std::size_t most = 0;
  for (const Part& part : solution.parts) {
    const std::size_t nodes = solution.layout_of(part, part.cells.front()).extents[axis];
    most = std::max(most, nodes * part.mesh[axis]);
  }
  return most;
}

std::size_t data_sets(const Solution& solution) {
  std::size_t sets = 0;
  for (const Part& part : solution.parts) sets += part.sets;
  return std::max<std::size_t>(sets, 1);
}

std::optional<ColourMap> as_diagram(const Solution& solution, ColourMap map) {
  const Diagram& diagram = solution.atlas.diagram;
  if (diagram.up == no_expr) return std::nullopt;
  Evaluation<double> at(solution.graph, [&](const Symbol& symbol, Evaluation<double>& /*unused*/) {
    return Array<double>::list(symbol.index == time_axis ? map.y : map.x);
  });
  const Extents count{map.values.size(), 1, 1, 1};
  std::tie(map.x, map.y) =
      std::pair(at(diagram.across).spread(count), at(diagram.up).spread(count));
  if (!std::isfinite(largest(map.x) + largest(map.y))) return std::nullopt;
  map.x_label = "across";
  map.y_label = "up";
  std::vector<MarkedPoints>& marks = map.marks.emplace();
  const auto is_on = [](int edge, std::size_t index, std::size_t size) {
    return edge == 0 || index == (edge == SPF_START ? 0 : size - 1);
  };
  for (const Mark& mark : diagram.marks) {
    marks.push_back({mark.label, {}});
    for (std::size_t k = 0; k < map.values.size(); ++k) {
      if (is_on(mark.time_edge, k / map.columns, map.values.size() / map.columns) &&
          is_on(mark.space_edge, k % map.columns, map.columns))
        marks.back().points.push_back(k);
    }
  }
  return map;
}

Plotter::Plotter(const Solution& solution, std::vector<Output> outputs)
    : solution_(solution), outputs_(std::move(outputs)), evaluator_(solution, outputs_) {}

std::string Plotter::label(std::size_t output, std::size_t component) const {
  return (!solution_.complex ? "" : component == 0 ? "Re " : "Im ") + symbol(outputs_[output].name);
}

LinePlot Plotter::along(const Steps& steps, const Place& place) {
  Points<double> points = repeated(place, steps.count);
  step_through(points, steps, 1);
  points = evaluator_.locate(points);
  Samples<double> samples = evaluator_(points);
  LinePlot plot{{symbol(solution_.coordinates[steps.coordinate].name)},
                {outputs_.size() == 1 ? symbol(outputs_[0].name) : "value"}};
  for (std::size_t output = 0; output < samples.size(); ++output) {
    for (std::size_t component = 0; component < samples[output].size(); ++component) {
      plot.series.push_back({label(output, component), points[steps.coordinate],
                             std::move(samples[output][component]),
                             component == 0 ? Style::line : Style::dashed, component > 0});
    }
  }
  return plot;
}

std::vector<ColourMap> Plotter::over(const Steps& across, const Steps& up, const Place& place) {
  Points<double> points = repeated(place, across.count * up.count);
  step_through(points, across, 1);
  step_through(points, up, across.count);
  points = evaluator_.locate(points);
  Samples<double> samples = evaluator_(points);
  const Coordinate& x = solution_.coordinates[across.coordinate];
  const Coordinate& y = solution_.coordinates[up.coordinate];
  std::vector<ColourMap> maps;
  for (std::size_t output = 0; output < samples.size(); ++output) {
    for (std::size_t component = 0; component < samples[output].size(); ++component) {
      maps.push_back({symbol(x.name), symbol(y.name), label(output, component), across.count,
                      points[across.coordinate], points[up.coordinate],
                      std::move(samples[output][component]), x.periodic && !y.periodic});
    }
  }
  return maps;
}

std::string Plotter::position_text(const Place& place, const std::vector<std::size_t>& free) {
  // An edge of space may move in time, and a line along it then has no one position.
  Points<double> ends = repeated(place, 2);
  for (const std::size_t coordinate : free) ends[coordinate] = {0, 1};
  ends = evaluator_.locate(ends);
  std::vector<std::string> parts;
  for (std::size_t index = 0; index < place.size(); ++index) {
    if (std::find(free.begin(), free.end(), index) != free.end()) continue;
    const std::string from = rounded(ends[index][0]);
    const std::string to = rounded(ends[index][1]);
    parts.push_back(symbol(solution_.coordinates[index].name) +
                    (from == to ? " = " + from : " from " + from + " to " + to));
  }
  return join(parts);
}

}  // namespace spinfinity::report
