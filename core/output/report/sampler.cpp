#include "output/report/sampler.hpp"

#include <algorithm>

#include "foundation/support/text.hpp"
#include "output/report/labels.hpp"

namespace spinfinity::report {
namespace {

using Points = std::vector<std::vector<double>>;

std::vector<Output> aliases(const std::vector<std::string>& names) {
  std::vector<Output> outputs;
  outputs.reserve(names.size());
  for (const std::string& name : names) outputs.push_back({"shown_" + name, "$" + name});
  return outputs;
}

Points repeated(const Place& place, std::size_t count) {
  Points points;
  for (const double fraction : place) points.emplace_back(count, fraction);
  return points;
}

/// Moves on by one step after every `run` points.
void step_through(Points& points, const Steps& steps, std::size_t run) {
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
  const bool in_slabs = solution.coordinates[coordinate].role == Role::time;
  std::size_t most = 0;
  for (const Part& part : solution.parts) {
    std::size_t nodes = 0;
    for (const Patch& patch : part.patches) {
      for (const PatchAxis& axis : patch.axes) {
        if (axis.coordinate == coordinate) nodes = (in_slabs ? nodes : 0) + axis.nodes.size();
      }
      most = std::max(most, nodes);
    }
  }
  return most;
}

std::size_t data_sets(const Solution& solution) {
  std::size_t sets = 0;
  for (const Part& part : solution.parts) sets += part.sets;
  return std::max<std::size_t>(sets, 1);
}

Sampler::Sampler(const Solution& solution, std::vector<std::string> outputs)
    : solution_(solution), outputs_(std::move(outputs)), evaluator_(solution, aliases(outputs_)) {}

std::string Sampler::label(std::size_t output, std::size_t component) const {
  return (!solution_.complex ? "" : component == 0 ? "Re " : "Im ") + symbol(outputs_[output]);
}

LinePlot Sampler::along(const Steps& steps, const Place& place) {
  Points points = repeated(place, steps.count);
  step_through(points, steps, 1);
  points = evaluator_.locate(points);
  Samples<double> samples = evaluator_(points);
  LinePlot plot{{symbol(solution_.coordinates[steps.coordinate].name)},
                {outputs_.size() == 1 ? symbol(outputs_[0]) : "value"}};
  for (std::size_t output = 0; output < samples.size(); ++output) {
    for (std::size_t component = 0; component < samples[output].size(); ++component) {
      plot.series.push_back({label(output, component), points[steps.coordinate],
                             std::move(samples[output][component]),
                             component == 0 ? Style::line : Style::dashed, component > 0});
    }
  }
  return plot;
}

std::vector<ColourMap> Sampler::over(const Steps& across, const Steps& up, const Place& place) {
  Points points = repeated(place, across.count * up.count);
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

std::string Sampler::describe(const Place& place, const std::vector<std::size_t>& free) {
  // An edge of space may move in time, and a line along it then has no one position.
  Points ends = repeated(place, 2);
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
