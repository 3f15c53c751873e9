// A solution's outputs, as the data of plots.
#pragma once

#include "engine/solution/evaluator.hpp"
#include "output/report/figure.hpp"

namespace spinfinity::report {

/// Fractions of the domain, one for each coordinate, as Evaluator::locate takes them.
using Place = std::vector<double>;

/// Even steps through a coordinate, with both ends.
struct Steps {
  std::size_t coordinate;
  std::size_t count;
  /// The fraction at which they end.
  double reach = 1;
};

/// The indices of the coordinates that have a role.
std::vector<std::size_t> coordinates_with(const Solution& solution, Role role);

/// The most nodes that any part has along a coordinate, over all its cells.
std::size_t nodes_along(const Solution& solution, std::size_t coordinate);

/// The data sets of all parts, to which the cost of one point is proportional.
std::size_t data_sets(const Solution& solution);

/// A map over space and time, as the equation's diagram shows it. Nothing, if it has none.
std::optional<ColourMap> as_diagram(const Solution& solution, ColourMap map);

class Plotter {
 public:
  /// The solution must outlive it.
  Plotter(const Solution& solution, std::vector<Output> outputs);

  /// A series for each output and component, on the line through a place.
  LinePlot along(const Steps& steps, const Place& place);
  /// A map for each output and component, on the surface through a place.
  std::vector<ColourMap> over(const Steps& across, const Steps& up, const Place& place);
  /// "ρ = 0.5, θ = 1": where the place lies in all but the `free` coordinates.
  std::string position_text(const Place& place, const std::vector<std::size_t>& free);

 private:
  [[nodiscard]] std::string label(std::size_t output, std::size_t component) const;

  const Solution& solution_;
  std::vector<Output> outputs_;
  Evaluator evaluator_;
};

}  // namespace spinfinity::report
