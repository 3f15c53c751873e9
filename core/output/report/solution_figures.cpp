#include "output/report/solution_figures.hpp"

#include <algorithm>
#include <cmath>

#include "foundation/support/text.hpp"
#include "output/report/labels.hpp"
#include "output/report/plotter.hpp"

namespace spinfinity::report {
namespace {

constexpr std::size_t most_outputs = 7;
constexpr std::size_t most_maps = 6;
constexpr std::size_t most_curves = 6;
// Above so many data sets a point is slow to evaluate, and only the first output's map of the
// labels is drawn.
constexpr std::size_t many_sets = 24;

std::vector<Output> first_outputs(const Solution& solution, std::size_t most) {
  std::vector<Output> outputs = solution.outputs;
  outputs.resize(std::min(most, outputs.size()));
  return outputs;
}

Steps steps_for(const Solution& solution, std::size_t coordinate, double per_node,
                std::size_t least, std::size_t most) {
  const auto wanted = per_node * static_cast<double>(nodes_along(solution, coordinate));
  return {coordinate, std::clamp(static_cast<std::size_t>(wanted), least, most)};
}

std::string gap_note(const std::vector<double>& values, const std::string& label) {
  const auto diverges = [](double value) { return !std::isfinite(value); };
  if (std::none_of(values.begin(), values.end(), diverges)) return "";
  return " " + label + " diverges, and is drawn up to its last finite sample.";
}

/// Whether the last tenth of every series is too small to see on a linear scale.
bool dies_away(const LinePlot& plot) {
  double whole = 0;
  double tail = 0;
  for (const Series& series : plot.series) {
    for (std::size_t i = 0; i < series.y.size(); ++i) {
      whole = std::fmax(whole, std::abs(series.y[i]));
      if (10 * i >= 9 * series.y.size()) tail = std::fmax(tail, std::abs(series.y[i]));
    }
  }
  return tail < 1e-3 * whole;
}

LinePlot magnitudes(LinePlot plot) {
  plot.y = {"|" + plot.y.label + "|", Scale::log};
  for (Series& series : plot.series) {
    for (double& value : series.y) value = std::abs(value);
  }
  return plot;
}

void add_line(Page& page, Plotter& plotter, const Steps& steps, const Place& place,
              const std::string& name) {
  const LinePlot plot = plotter.along(steps, place);
  const std::string where = plotter.position_text(place, {steps.coordinate});
  std::string caption;
  for (const Series& series : plot.series) {
    if (!series.companion) caption += gap_note(series.y, series.label);
  }
  if (plot.series.back().companion) caption += " Imaginary parts are dashed.";
  const std::string title = "Fields over " + plot.x.label + (where.empty() ? "" : ", at " + where);
  page.figure(draw({name, title, caption}, plot));
  if (dies_away(plot)) page.figure(draw({name + "-log", title + ", in size"}, magnitudes(plot)));
}

void add_maps(Page& page, Plotter& plotter, const Solution& solution, const Steps& across,
              const Steps& up, const Place& place) {
  const std::vector<ColourMap> maps = plotter.over(across, up, place);
  const std::string where = plotter.position_text(place, {across.coordinate, up.coordinate});
  const bool is_over_time = solution.coordinates[up.coordinate].role == Role::time;
  const auto has_values = [](const ColourMap& map) { return largest(map.values) != 0; };
  if (const auto first = std::ranges::find_if(maps, has_values);
      is_over_time && first != maps.end()) {
    if (const std::optional<ColourMap> diagram = as_diagram(solution, *first)) {
      page.figure(draw({"diagram",
                        diagram->value_label + " on a spacetime diagram" +
                            (where.empty() ? "" : ", at " + where),
                        "Time runs upward." + gap_note(diagram->values, diagram->value_label)},
                       *diagram));
    }
  }
  // Imaginary parts give way to the real parts of further outputs.
  const std::size_t components = solution.complex ? 2 : 1;
  const std::size_t stride = maps.size() > most_maps ? components : 1;
  for (std::size_t index = 0; index < std::min(maps.size(), most_maps * stride); index += stride) {
    const ColourMap& map = maps[index];
    const std::string name = (map.sphere ? "sphere-" : "map-") +
                             solution.outputs[index / components].name +
                             (index % components == 1 ? "-imaginary" : "");
    const std::string surface =
        map.sphere ? " on the sphere" : " over (" + map.y_label + ", " + map.x_label + ")";
    page.figure(draw({name, map.value_label + surface + (where.empty() ? "" : ", at " + where),
                      (map.sphere ? "Hammer's equal-area projection of " : "From ") +
                          std::to_string(across.count) + " × " + std::to_string(up.count) +
                          " samples." + gap_note(map.values, map.value_label)},
                     map));
  }
}

/// The middle of time and space. Labels avoid their middles, where symmetry may make zeros.
Place inner_place(const Solution& solution) {
  Place place;
  for (const Coordinate& coordinate : solution.coordinates) {
    place.push_back(coordinate.role != Role::label ? 0.5 : coordinate.periodic ? 0.1 : 0.3);
  }
  return place;
}

void add_label_maps(Page& page, const Solution& solution) {
  std::vector<std::size_t> labels = coordinates_with(solution, Role::label);
  if (labels.size() != 2) return;
  if (solution.coordinates[labels[0]].periodic) std::swap(labels[0], labels[1]);
  const bool many = data_sets(solution) > many_sets;
  Plotter plotter(solution, first_outputs(solution, many ? 1 : most_maps));
  // More modes make finer patterns, and there are about as many as points to resolve them.
  const double wanted = 0.75 * std::sqrt(static_cast<double>(data_sets(solution)));
  const auto half = static_cast<std::size_t>(std::clamp(wanted, 10.0, 24.0));
  add_maps(page, plotter, solution, {labels[1], 4 * half + 1}, {labels[0], 2 * half + 1},
           inner_place(solution));
}

void add_domain_figures(Page& page, const Solution& solution) {
  const std::vector<std::size_t> time = coordinates_with(solution, Role::time);
  const std::vector<std::size_t> space = coordinates_with(solution, Role::space);
  const bool labelled = !coordinates_with(solution, Role::label).empty();
  Plotter plotter(solution, first_outputs(solution, labelled ? 1 : most_outputs));
  Place place = inner_place(solution);
  if (space.size() > 1) {
    add_line(page, plotter, steps_for(solution, 0, 2, 81, 401), place, "fields");
    if (!time.empty()) place[time[0]] = 1;
    add_maps(page, plotter, solution, steps_for(solution, space[0], 1, 33, 65),
             steps_for(solution, space[1], 1, 33, 65), place);
    return;
  }
  if (time.empty() || space.empty()) {
    add_line(page, plotter, steps_for(solution, 0, 2, 201, 2001), place, "fields");
    return;
  }
  if (labelled) {
    // At the very end, a limit would have to be taken of every mode's logarithm.
    constexpr double reach = 0.99;
    add_line(page, plotter, {time[0], 61, reach}, place, "fields");
    add_maps(page, plotter, solution, {space[0], 21}, {time[0], 21, reach}, place);
    return;
  }
  for (const double edge : {0.0, 1.0}) {
    place[space[0]] = edge;
    add_line(page, plotter, steps_for(solution, time[0], 1, 81, 1001), place,
             edge == 0 ? "fields" : "fields-far-edge");
  }
  add_maps(page, plotter, solution, steps_for(solution, space[0], 1, 33, 65),
           steps_for(solution, time[0], 0.5, 33, 257), place);
}

/// The first column is the position, and the others are values.
double largest_value(const Curve& curve) {
  double largest = 0;
  for (std::size_t i = 0; i < curve.values.size(); ++i) {
    if (i % curve.column_names.size() > 0) largest = std::max(largest, std::abs(curve.values[i]));
  }
  return largest;
}

LinePlot curve_plot(const Curve& curve) {
  const std::size_t columns = curve.column_names.size();
  LinePlot plot{{symbol(curve.column_names[0])}, {curve.file}};
  for (std::size_t column = 1; column < columns; ++column) {
    Series& series = plot.series.emplace_back(Series{symbol(curve.column_names[column])});
    for (std::size_t row = 0; row + columns <= curve.values.size(); row += columns) {
      series.x.push_back(curve.values[row]);
      series.y.push_back(curve.values[row + column]);
    }
  }
  return plot;
}

void add_curves(Page& page, const std::vector<Curve>& curves) {
  std::vector<std::pair<double, const Curve*>> ranked;
  for (const Curve& curve : curves) {
    if (curve.column_names.size() < 2) continue;
    if (const double size = largest_value(curve); size > 0) ranked.emplace_back(-size, &curve);
  }
  std::sort(ranked.begin(), ranked.end());
  if (ranked.size() > most_curves) {
    page.paragraph("The " + std::to_string(most_curves) + " largest of " +
                   counted(curves.size(), "curve") + ".");
    ranked.resize(most_curves);
  }
  for (const auto& entry : ranked) {
    const Curve& curve = *entry.second;
    page.figure(draw({"curve-" + curve.name, curve.name, "From " + curve.file + ".h5."},
                     curve_plot(curve)));
  }
}

DotPlot size_plot(const Result& result) {
  constexpr std::size_t most_parts = 100;
  DotPlot plot{{"largest value of the fields", Scale::log}};
  for (std::size_t part = 0; part < std::min(result.sizes.size(), most_parts); ++part) {
    plot.rows.push_back({result.solution.parts[part].name, result.sizes[part]});
  }
  return plot;
}

}  // namespace

void add_solution_figures(Page& page, const Result& result) {
  const Solution& solution = result.solution;
  page.section("Solution");
  if (!solution.outputs.empty()) {
    add_label_maps(page, solution);
    add_domain_figures(page, solution);
  }
  page.section("Curves");
  add_curves(page, result.curves);
  if (coordinates_with(solution, Role::label).empty()) return;
  page.section("Sizes");
  page.figure(draw({"sizes", "The size of each mode", "One dot for each data set of a part."},
                   size_plot(result)));
}

}  // namespace spinfinity::report
