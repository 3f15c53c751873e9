#include "commands/study/paper.hpp"

#include <algorithm>

#include "commands/study/claims.hpp"
#include "commands/study/readings.hpp"
#include "foundation/support/text.hpp"
#include "output/report/diagnostic_plots.hpp"
#include "output/report/escape.hpp"
#include "output/report/labels.hpp"
#include "output/report/plotter.hpp"
#include "output/report/value_tables.hpp"

namespace spinfinity {
namespace {

using namespace report;

constexpr std::size_t line_samples = 401;
constexpr std::size_t map_samples = 81;

/// Names only what tells the series of a figure apart.
std::string series_label(const Experiment& experiment, const std::string& name, bool alone) {
  if (experiment.label.empty()) return name;
  return alone ? experiment.label : name + ", " + experiment.label;
}

LinePlot coefficient_plot(const Value& figure, const std::vector<Experiment>& experiments) {
  const std::vector<std::string> fields = as_texts(required(figure, "fields"));
  const std::string axis = figure.at("axis").text() == "space" ? "space" : "time";
  LinePlot plot;
  for (const Experiment& experiment : experiments) {
    for (const Spectrum& spectrum : experiment.result->spectra) {
      if (spectrum.axis != axis || std::count(fields.begin(), fields.end(), spectrum.field) == 0)
        continue;
      const bool on_an_edge = figure.at("edge") == Value(true);
      const std::optional<Spectrum> shown =
          on_an_edge ? edge_spectrum(*experiment.result, spectrum.field, axis) : spectrum;
      add_spectrum(plot, shown.value_or(spectrum),
                   series_label(experiment, symbol(spectrum.field), fields.size() == 1),
                   experiment.result->solution.digits);
    }
  }
  return plot;
}

/// The largest of each experiment's residuals.
LinePlot constraint_plot(const std::vector<Experiment>& experiments) {
  LinePlot plot;
  for (const Experiment& experiment : experiments) {
    const std::vector<ConstraintProfile>& profiles = experiment.result->constraints;
    if (profiles.empty()) continue;
    ConstraintProfile largest = profiles[0];
    for (const ConstraintProfile& other : profiles) {
      if (other.positions != largest.positions) continue;
      std::transform(other.residuals.begin(), other.residuals.end(), largest.residuals.begin(),
                     largest.residuals.begin(), [](double a, double b) { return std::max(a, b); });
    }
    add_residual(plot, *experiment.result, largest, experiment.label);
  }
  return plot;
}

std::optional<Figure> draw_figure(const Value& figure, const std::vector<Experiment>& experiments) {
  const Heading heading{required(figure, "name").text(), required(figure, "title").text(),
                        figure.at("caption").text()};
  const std::string& kind = required(figure, "plot").text();
  if (kind == "coefficients") return draw(heading, coefficient_plot(figure, experiments));
  if (kind == "constraints") return draw(heading, constraint_plot(experiments));
  const Solution& solution = experiments[0].result->solution;
  std::vector<Output> shown;
  for (const std::string& name : as_texts(required(figure, "fields")))
    shown.push_back(solution.output(name));
  Plotter plotter(solution, std::move(shown));
  const Place start(solution.coordinates.size(), 0);
  if (kind == "fields") return draw(heading, plotter.along({0, line_samples}, start));
  if ((kind == "map" || kind == "diagram") && start.size() > 1) {
    std::optional<ColourMap> map = plotter.over({1, map_samples}, {0, map_samples}, start).at(0);
    if (kind == "diagram") map = as_diagram(solution, std::move(*map));
    return map ? draw(heading, *map) : std::nullopt;
  }
  refuse(figure.at("plot").origin,
         "found '" + kind +
             "'; write fields, coefficients, constraints or, in two coordinates, map or diagram");
}

Table claim_table(const Value& claims) {
  Table table{{"holds", "claim", "test", "computed"}};
  for (const Value& claim : claims.items()) {
    const bool fails = claim.at("verdict") == Value("fails");
    const Value* only = claim.find("only");
    table.rows.push_back(
        {{only != nullptr ? "only " + only->text()
          : fails         ? "NO"
                          : "yes",
          claim.at("claim").text(), claim.at("test").text(), claim.at("shown").text()},
         only != nullptr ? Tone::plain
         : fails         ? Tone::bad
                         : Tone::good});
  }
  return table;
}

std::string verdict_text(std::size_t held, std::size_t qualified, std::size_t failed) {
  std::string text = "Of " + counted(held + qualified + failed, "claim") + ", " +
                     std::to_string(held) + " hold as the paper states them.";
  if (qualified > 0)
    text += " Only at another N or precision than the paper's: " + std::to_string(qualified) + ".";
  return failed > 0 ? text + " Not reproduced: " + std::to_string(failed) + "." : text;
}

std::string table_csv(const Table& table) {
  std::string csv = csv_line(table.columns);
  for (const Table::Row& row : table.rows) csv += csv_line(row.cells);
  return csv;
}

}  // namespace

Reproduction reproduce(const std::filesystem::path& study_file,
                       const std::vector<std::string>& assignments, Registry& registry,
                       const RunOptions& options) {
  const RunFile study = load_run_file(study_file);
  Experiments experiments(study.directory, assignments, registry, options);
  Value claims = Value::array();
  for (const Value& claim : study.root.at("claim").items())
    claims.push_back(judge_claim(claim, experiments));
  const auto count = [&](const char* verdict) {
    return std::ranges::count_if(
        claims.items(), [&](const Value& claim) { return claim.at("verdict") == Value(verdict); });
  };
  const std::string verdict = verdict_text(count("holds"), count("qualified"), count("fails"));

  Page page("paper", required(study.root, "title").text());
  page.paragraph(study.root.at("text").text());
  page.notice(verdict, count("fails") == 0 ? Tone::good : Tone::bad);
  page.section("Claims");
  const Table table = claim_table(claims);
  page.table(table);
  Value figures = Value::array();
  for (const Value& section : study.root.at("section").items()) {
    page.section(required(section, "title").text());
    page.paragraph(section.at("text").text());
    for (const Value& entry : section.at("figure").items()) {
      std::optional<Figure> figure = draw_figure(entry, experiments.of(entry));
      if (!figure) refuse(entry.origin, "the figure has nothing to show");
      figures.push_back(figure->heading.name);
      page.figure(std::move(figure));
    }
  }
  Value changes;
  for (const std::string& assignment : assignments) changes["set"].push_back(assignment);
  add_provenance(page, changes, experiments.plugin_versions());

  Reproduction reproduction{Value::table({{"format", results_format},
                                          {"version", SPINFINITY_VERSION},
                                          {"command", "paper"},
                                          {"claims", claims},
                                          {"verdict", verdict},
                                          {"held", count("holds")},
                                          {"qualified", count("qualified")},
                                          {"failed", count("fails")},
                                          {"figures", figures},
                                          {"runs", experiments.count()},
                                          {"plugin_versions", experiments.plugin_versions()}}),
                            std::move(page).finish()};
  reproduction.files.push_back({"claims.csv", table_csv(table)});
  return reproduction;
}

}  // namespace spinfinity
