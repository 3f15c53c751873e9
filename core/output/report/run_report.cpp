#include "output/report/run_report.hpp"

#include <algorithm>
#include <numeric>

#include "output/report/diagnostic_plots.hpp"
#include "output/report/labels.hpp"
#include "output/report/solution_figures.hpp"
#include "output/report/value_tables.hpp"

namespace spinfinity::report {
namespace {

constexpr std::size_t most_series = 7;
constexpr int shown_digits = 6;

void add_overview(Page& page, const Value& summary) {
  std::vector<std::pair<std::string, std::string>> tiles{
      {"error estimate", summary.at("error_estimate").is_null()
                             ? "not estimated"
                             : cell_text(summary.at("error_estimate"), 2)}};
  if (const Value& residual = summary.at("constraint_max"); !residual.is_null()) {
    tiles.emplace_back("constraint residual", cell_text(residual, 2));
  }
  tiles.emplace_back("resolution", cell_text(summary.at("resolution")));
  tiles.emplace_back("digits", cell_text(summary.at("digits")));
  tiles.emplace_back("solver", cell_text(summary.at("plugins.solver")));
  tiles.emplace_back("compute time", duration_text(summary.at("seconds.compute").number()));
  page.tiles(tiles);
  for (const Value& warning : summary.at("warnings").items()) {
    page.notice("Warning: " + warning.text(), Tone::bad);
  }
}

/// Of many parts, those with the largest fields.
std::vector<std::size_t> shown_parts(const Result& result) {
  constexpr std::size_t most = 2;
  std::vector<std::size_t> parts(result.solution.parts.size());
  std::iota(parts.begin(), parts.end(), 0);
  const auto size = [&](std::size_t part) {
    if (part >= result.sizes.size() || result.sizes[part].empty()) return 0.0;
    return *std::max_element(result.sizes[part].begin(), result.sizes[part].end());
  };
  std::stable_sort(parts.begin(), parts.end(),
                   [&](std::size_t a, std::size_t b) { return size(a) > size(b); });
  parts.resize(std::min(parts.size(), most));
  return parts;
}

void add_diagnostics(Page& page, const Result& result, std::size_t part) {
  const std::string& name = result.solution.parts[part].name;
  const bool several = result.solution.parts.size() > 1;
  const std::string of = several ? " of " + name : "";
  const std::string suffix = several ? "-" + name : "";
  std::vector<std::string> axes;
  for (const Spectrum& spectrum : result.spectra) {
    if (std::find(axes.begin(), axes.end(), spectrum.axis) == axes.end())
      axes.push_back(spectrum.axis);
  }
  for (const std::string& axis : axes) {
    LinePlot plot;
    std::size_t count = 0;
    for (const Spectrum& spectrum : result.spectra) {
      if (spectrum.part != part || spectrum.axis != axis || ++count > most_series) continue;
      add_spectrum(plot, spectrum, symbol(spectrum.field), result.solution.digits);
    }
    page.figure(draw({"coefficients-" + axis + suffix, "Coefficients" + of + " in " + axis,
                      "The fields as solved, in the last slab. Dashed lines are fits: j to the "
                      "power of the slope, or the rate to the power −j."},
                     plot));
  }
  LinePlot plot;
  for (const ConstraintProfile& profile : result.constraints) {
    if (profile.part != part || plot.series.size() == most_series) continue;
    add_residual(plot, result, profile, "constraint " + std::to_string(profile.index + 1));
  }
  page.figure(draw({"constraints" + suffix, "Constraint residuals" + of,
                    "Off the grid too. A gap is a residual of zero."},
                   plot));
}

void add_newton(Page& page, const Value& solves) {
  LinePlot plot{{"step"}, {"correction, relative to the solution", Scale::log}};
  for (std::size_t k = 0; k < solves.size(); ++k) {
    // The first starts from the guess, and the last ones matter most.
    if (k > 0 && k + most_series <= solves.size()) continue;
    const Value& solve = solves.items()[k];
    Series series{.label = std::to_string(k + 1) + ": " + cell_text(solve.at("resolution")),
                  .style = Style::line_and_points};
    for (const Value& correction : solve.at("corrections").items()) {
      series.y.push_back(correction.number());
      series.x.push_back(static_cast<double>(series.y.size()));
    }
    plot.series.push_back(std::move(series));
  }
  page.figure(draw({"newton", "Convergence of Newton's method",
                    "For each solve, the slab that took the most steps. Each solve starts from the "
                    "one before. These corrections are not the error."},
                   plot));
}

void add_eigenvalues(Page& page, const Value& eigenvalues) {
  Series points{.label = "eigenvalues", .style = Style::points};
  Value rows = Value::array();
  for (const Value& entry : eigenvalues.items()) {
    points.x.push_back(entry.at("value").items()[0].number());
    points.y.push_back(entry.at("value").items()[1].number());
    Value row = Value::table({{"mode", rows.size()}});
    for (std::size_t k = 0; k < entry.size(); ++k) row[entry.keys()[k]] = entry.items()[k];
    rows.push_back(std::move(row));
  }
  page.section("Spectrum");
  page.figure(
      draw({"spectrum", "The eigenvalues", "Of a conjugate pair, only the lower is listed."},
           LinePlot{{"real part"}, {"imaginary part"}, {points}}));
  page.table(table_of_rows(rows, 0));
}

Table probe_table(const Value& probes) {
  Table table{{"at", "output", "value", "error"}};
  for (const Value& probe : probes.items()) {
    const Value& values = probe.at("values");
    const Value& errors = probe.at("errors");
    for (std::size_t i = 0; i < values.size(); ++i) {
      const Value& value = values.items()[i];
      table.rows.push_back(
          {{i == 0 ? cell_text(probe.at("at"), shown_digits) : "", values.keys()[i],
            value.is_null() ? "diverges" : cell_text(value),
            errors.is_null() ? "not estimated" : cell_text(errors.items().at(i))}});
    }
  }
  return table;
}

void add_numbers(Page& page, const Value& summary) {
  page.section("Scalars");
  page.table(table_of_entries(summary.at("scalars"), "scalar", "value"));
  page.section("Probes");
  page.table(probe_table(summary.at("probes")));
  const Value& tables = summary.at("tables");
  for (std::size_t i = 0; i < tables.keys().size(); ++i) {
    page.section("Table of " + tables.keys()[i]);
    page.table(table_of_rows(tables.items()[i], shown_digits));
  }
}

std::vector<File> run_report(const Result& result) {
  const Value& summary = result.summary;
  const std::string& equation = summary.at("plugins.equation").text();
  const Value* title = summary.find("title");
  Page page("run · " + equation, title != nullptr ? title->text() : equation);
  add_overview(page, summary);
  if (const Value* eigenvalues = summary.find("eigenvalues")) add_eigenvalues(page, *eigenvalues);
  add_solution_figures(page, result);
  page.section("Accuracy");
  for (const std::size_t part : shown_parts(result)) add_diagnostics(page, result, part);
  if (const Value* newton = summary.find("newton")) add_newton(page, newton->at("solves"));
  add_numbers(page, summary);
  add_provenance(page, result.settings, summary.at("plugin_versions"));
  return std::move(page).finish();
}

}  // namespace
}  // namespace spinfinity::report

namespace spinfinity {

void write_run_report(const Result& result, const std::filesystem::path& folder) {
  report::write_files(report::run_report(result), folder);
}

}  // namespace spinfinity
