#include "commands/study/study_report.hpp"

#include <algorithm>
#include <cmath>

#include "commands/study/run_table.hpp"
#include "commands/study/runs.hpp"
#include "foundation/support/text.hpp"
#include "output/report/labels.hpp"
#include "output/report/value_tables.hpp"

namespace spinfinity {
namespace {

using report::Scale;

constexpr std::size_t most_trends = 12;
constexpr std::size_t most_points = 250;
constexpr std::size_t most_dots = 24;
constexpr std::size_t most_results = 4;
constexpr const char* error_label = "relative error";
constexpr const char* time_label = "compute time (s)";
// The places of these in a trend's points; the runs' results follow.
enum : std::size_t { key_column, error_column, time_column, first_result };

double seconds_of(const Value& run) {
  return run.at(run.find("seconds") != nullptr ? "seconds.median" : "summary.seconds.compute")
      .number();
}

/// The scalars of a run, then the values at its first probe.
Value results_of(const Value& summary) {
  Value results = Value::table();
  const auto add = [&](const Value& values, const std::string& suffix) {
    for (std::size_t i = 0; i < values.keys().size(); ++i) {
      const Value& value = values.items()[i];
      const std::string name = report::symbol(values.keys()[i]) + suffix;
      if (value.is_number()) results[name] = value;
      if (value.is_array()) results["Re " + name] = value.items().at(0);
    }
  };
  add(summary.at("scalars"), "");
  const std::vector<Value>& probes = summary.at("probes").items();
  if (!probes.empty()) add(probes[0].at("values"), " at the first probe");
  return results;
}

/// Positive values that span decades want a logarithmic scale.
Scale scale_for(const std::vector<report::Series>& all,
                std::vector<double> report::Series::*values) {
  double least = HUGE_VAL;
  double most = 0;
  for (const report::Series& series : all) {
    for (const double value : series.*values) {
      least = std::fmin(least, value);
      most = std::fmax(most, value);
    }
  }
  return least > 0 && most > 2000 * least ? Scale::log : Scale::linear;
}

void add_bounded(report::Table& table, report::Table::Row row) {
  if (table.rows.size() < report::Table::most_rows) {
    table.rows.push_back(std::move(row));
  } else {
    ++table.omitted;
  }
}

}  // namespace

StudyReport::StudyReport(const Value& study)
    : study_(study),
      along_(study.at("along.key").text()),
      thinning_(1 + static_cast<std::size_t>(std::fmax(study.at("along.values").number(), 1) - 1) /
                        most_points),
      quantities_{along_, error_label, time_label},
      errors_{{error_label, Scale::log}},
      times_{{time_label, Scale::log}},
      runs_(run_table(study)),
      failures_{{"run", "message"}} {}

void StudyReport::add(const Value& run) {
  add_bounded(runs_, run_row(run, study_));
  if (!succeeded(run)) {
    add_bounded(failures_, {{settings_text(run.at("settings")), run.at("message").text()}});
    return;
  }
  copy_entries(run.at("summary.plugin_versions"), versions_);
  add_to_tracks(run);
  along_.empty() ? add_dots(run) : add_to_trend(run);
}

void StudyReport::add_to_tracks(const Value& run) {
  const std::vector<Value>& modes = run.at("modes").items();
  if (modes.empty() || (!tracks_.series.empty() && tracks_.series[0].x.size() > most_points))
    return;
  Value others = run.at("settings");
  others.erase(std::string(others.keys().back()));
  const bool begins_afresh = others != std::exchange(tracked_settings_, others);
  for (std::size_t k = 0; k < std::min(modes.size(), most_trends); ++k) {
    if (k == tracks_.series.size())
      tracks_.series.push_back(
          {.label = "mode " + std::to_string(k), .style = report::Style::line_and_points});
    for (const std::size_t part : {0, 1}) {
      std::vector<double>& line = part == 0 ? tracks_.series[k].x : tracks_.series[k].y;
      if (begins_afresh && !line.empty()) line.push_back(NAN);
      line.push_back(modes[k].is_null() ? NAN : modes[k].at("value").items()[part].number());
    }
  }
}

void StudyReport::add_dots(const Value& run) {
  if (errors_.rows.size() == most_dots) return;
  std::vector<std::string> values;
  for (const Value& value : run.at("settings").items()) values.push_back(setting_text(value));
  const bool best = run.at("rank").number() == 1;
  errors_.rows.push_back({join(values), {run.at("error").number()}, 0, 0, best});
  times_.rows.push_back({join(values),
                         {seconds_of(run)},
                         run.at("seconds.low").number(),
                         run.at("seconds.high").number(),
                         best});
}

void StudyReport::add_to_trend(const Value& run) {
  Value others = run.at("settings");
  std::vector<double> point{others[along_].number(), run.at("error").number(), seconds_of(run)};
  others.erase(along_);
  const std::string label = settings_text(others);
  auto trend = std::find_if(trends_.begin(), trends_.end(),
                            [&](const Trend& known) { return known.label == label; });
  if (trend == trends_.end() && trends_.size() == most_trends) {
    trends_omitted_ = true;
    return;
  }
  if (trend == trends_.end()) trend = trends_.insert(trend, {label});
  if (trend->seen++ % thinning_ != 0) return;

  const Value results = study_.find("verdict") == nullptr ? results_of(run.at("summary")) : Value();
  for (const std::string& name : results.keys()) {
    const bool known = std::count(quantities_.begin(), quantities_.end(), name) > 0;
    if (!known && quantities_.size() < first_result + most_results) quantities_.push_back(name);
  }
  for (std::size_t column = first_result; column < quantities_.size(); ++column) {
    point.push_back(results.at(quantities_[column]).number());
  }
  point.resize(first_result + most_results, NAN);
  const auto later =
      std::find_if(trend->points.begin(), trend->points.end(),
                   [&](const auto& known) { return known[key_column] > point[key_column]; });
  trend->points.insert(later, std::move(point));
}

report::LinePlot StudyReport::trend_plot(std::size_t x, std::size_t y) const {
  report::LinePlot plot{{quantities_[x], Scale::log}, {quantities_[y], Scale::log}};
  for (const Trend& trend : trends_) {
    const auto lacks = [&](const std::vector<double>& point) { return std::isnan(point[y]); };
    if (std::all_of(trend.points.begin(), trend.points.end(), lacks)) continue;
    report::Series& series = plot.series.emplace_back(report::Series{trend.label});
    if (trend.points.size() <= 40) series.style = report::Style::line_and_points;
    for (const std::vector<double>& point : trend.points) {
      series.x.push_back(point[x]);
      series.y.push_back(point[y]);
    }
  }
  if (x == key_column) plot.x.scale = scale_for(plot.series, &report::Series::x);
  if (y >= first_result) plot.y.scale = scale_for(plot.series, &report::Series::y);
  return plot;
}

void StudyReport::add_figures(report::Page& page) const {
  const bool compared = study_.find("verdict") != nullptr;
  const std::string source = compared ? "Against the reference."
                                      : "Against the [exact] table, or else each run's estimate.";
  page.figure(draw({"modes", "Each mode along the last key"}, tracks_));
  if (along_.empty()) {
    const std::string best = compared ? " The orange diamond marks the best." : "";
    if (runs_.rows.size() > most_dots)
      page.paragraph("The first " + counted(most_dots, "run") + ".");
    page.figure(draw({"error", "Error", source + best}, errors_));
    page.figure(draw(
        {"time", "Time", compared ? "The median, and a bar between the quartiles." : ""}, times_));
    return;
  }
  if (trends_omitted_) page.paragraph("The first " + counted(most_trends, "curve") + ".");
  if (thinning_ > 1) page.paragraph("One run in " + std::to_string(thinning_) + " is drawn.");
  const bool resolution = is_resolution_key(along_);
  page.figure(draw({resolution ? "convergence" : "error",
                    resolution ? "Convergence" : "Error against " + along_, source},
                   trend_plot(key_column, error_column)));
  if (resolution && compared) {
    page.figure(draw({"work", "Work against accuracy", "Lower and further left is better."},
                     trend_plot(time_column, error_column)));
  } else {
    page.figure(draw({"time", "Time against " + along_}, trend_plot(key_column, time_column)));
  }
  for (std::size_t column = first_result; column < quantities_.size(); ++column) {
    page.figure(draw({"result-" + std::to_string(column - first_result + 1), quantities_[column]},
                     trend_plot(key_column, column)));
  }
}

std::vector<report::File> StudyReport::finish() const {
  std::vector<std::string> keys;
  for (const Value& key : study_.at("varied").items()) keys.push_back(key.text());
  const Value* title = study_.find("title");
  report::Page page(study_.at("command").text() + " · " + join(keys),
                    title != nullptr ? title->text() : "Varying " + join(keys));
  const Value* verdict = study_.find("verdict");
  if (verdict != nullptr) {
    page.notice(verdict->text(), failures_.rows.empty() ? report::Tone::good : report::Tone::bad);
  } else {
    page.tiles({{"runs", study_.at("counts.runs").text()},
                {"failed", study_.at("counts.failed").text()},
                {"varied", join(keys)}});
  }
  page.section("Figures");
  add_figures(page);
  page.section("The cheapest way to each accuracy");
  page.table(cheapest_table(study_));
  page.section("Failures");
  page.table(failures_);
  page.section("Runs");
  page.table(verdict != nullptr ? ranking_table(study_) : runs_);
  page.section("References");
  page.table(report::table_of_rows(study_.at("references"), 2));
  report::add_provenance(page, study_.at("run_file"), versions_);
  return std::move(page).finish();
}

}  // namespace spinfinity
