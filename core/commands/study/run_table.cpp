#include "commands/study/run_table.hpp"

#include <algorithm>
#include <cmath>

#include "commands/study/runs.hpp"
#include "commands/study/verdict.hpp"
#include "foundation/support/text.hpp"
#include "output/report/escape.hpp"
#include "output/report/labels.hpp"
#include "output/report/value_tables.hpp"

namespace spinfinity {
namespace {

using Cells = std::vector<std::pair<std::string, std::string>>;

std::string csv_cell(const Value& value) {
  if (value.is_null()) return "";
  return value.is_number() ? value.text() : report::csv_text(setting_text(value));
}

void flatten(const Value& value, const std::string& path, Cells& cells) {
  if (!value.is_table() && !value.is_array()) {
    cells.emplace_back(path, csv_cell(value));
    return;
  }
  const bool complex = value.is_array() && value.size() == 2 && value.items()[0].is_number();
  for (std::size_t i = 0; i < value.size(); ++i) {
    const std::string key = value.is_table() ? value.keys()[i]
                            : complex        ? (i == 0 ? "re" : "im")
                                             : std::to_string(i);
    flatten(value.items()[i], path + "." + key, cells);
  }
}

Cells cells_of(const Value& run) {
  Cells cells;
  const Value& settings = run.at("settings");
  for (std::size_t i = 0; i < settings.size(); ++i) {
    cells.emplace_back(settings.keys()[i], csv_cell(settings.items()[i]));
  }
  for (const char* key :
       {"status", "error", "error_source", "below_reference", "rank", "seconds"}) {
    if (const Value* value = run.find(key)) flatten(*value, key, cells);
  }
  for (const Value& mode : run.at("modes").items()) {
    if (!mode.is_null())
      flatten(mode, "modes." + std::to_string(&mode - run.at("modes").items().data()), cells);
  }
  const Value& summary = run.at("summary");
  for (const char* key :
       {"error_estimate", "constraint_max", "eigenvalues", "scalars", "probes", "plugins",
        "resolution", "digits", "unknowns", "solver", "memory_bytes", "seconds"}) {
    if (const Value* value = summary.find(key)) flatten(*value, key, cells);
  }
  // That of many parts would fill thousands of columns.
  if (succeeded(run) && summary.find("parts") == nullptr) {
    flatten(summary.at("regularity"), "regularity", cells);
  }
  return cells;
}

/// Why a run failed, or its warnings.
std::string message_of(const Value& run) {
  if (!succeeded(run)) return run.at("message").text();
  std::vector<std::string> warnings;
  for (const Value& warning : run.at("summary.warnings").items())
    warnings.push_back(warning.text());
  return join(warnings, " | ");
}

bool is_comparison(const Value& study) { return study.at("command").text() == "compare"; }

std::string time_text(const Value& run) {
  const Value& timing = run.at("seconds");
  if (timing.is_null()) return report::duration_text(run.at("summary.seconds.compute").number());
  const double median = timing.at("median").number();
  if (timing.at("repeats").number() < 2) return report::duration_text(median);
  const double spread = (timing.at("high").number() - timing.at("low").number()) / 2;
  return report::duration_text(median) + " ± " + report::fixed(100 * spread / median, 0) + "%";
}

std::size_t letters_in(const std::string& text) {
  return std::count_if(text.begin(), text.end(), [](char letter) {
    return (static_cast<unsigned char>(letter) & 0xC0U) != 0x80U;
  });
}

}  // namespace

void RunCsv::include(const Value& run) {
  for (const auto& cell : cells_of(run)) {
    if (columns_.emplace(cell.first, names_.size()).second) names_.push_back(cell.first);
  }
}

std::string RunCsv::header() const {
  std::vector<std::string> names = names_;
  names.emplace_back("message");
  return report::csv_line(names);
}

std::string RunCsv::line(const Value& run) const {
  std::vector<std::string> row(names_.size());
  for (auto& [name, cell] : cells_of(run)) row[columns_.at(name)] = std::move(cell);
  return join(row, ",") + "," + report::csv_text(message_of(run)) + "\n";
}

report::Table run_table(const Value& study) {
  report::Table table;
  if (is_comparison(study)) table.columns.emplace_back("rank");
  for (const Value& key : study.at("varied").items()) table.columns.push_back(key.text());
  table.columns.insert(table.columns.end(),
                       {"error", "constraints", "time", "memory", "iterations"});
  return table;
}

report::Table::Row run_row(const Value& run, const Value& study) {
  report::Table::Row row;
  if (is_comparison(study)) row.cells.push_back(report::cell_text(run.at("rank")));
  for (const Value& value : run.at("settings").items()) {
    row.cells.push_back(abbreviated(setting_text(value)));
  }
  if (!succeeded(run)) {
    row.cells.insert(row.cells.end(), {"failed", "–", "–", "–", "–"});
    row.tone = report::Tone::bad;
    return row;
  }
  const Value& summary = run.at("summary");
  row.cells.insert(row.cells.end(),
                   {error_text(run, study), report::cell_text(summary.at("constraint_max"), 2),
                    time_text(run), bytes_text(summary.at("memory_bytes").number()),
                    report::cell_text(summary.at("solver.iterations"))});
  if (run.at("rank").number() == 1) row.tone = report::Tone::good;
  return row;
}

report::Table ranking_table(const Value& comparison) {
  std::vector<const Value*> runs;
  for (const Value& run : comparison.at("runs").items()) runs.push_back(&run);
  // Each problem is ranked apart, unless each has only one run.
  const auto ranked =
      std::count_if(runs.begin(), runs.end(), [](const Value* run) { return succeeded(*run); });
  const bool apart = comparison.at("references").size() < static_cast<std::size_t>(ranked);
  const auto place = [&](const Value* run) {
    if (!succeeded(*run)) return std::pair(HUGE_VAL, 0.0);
    return std::pair(apart ? run->at("reference").number() : 0, run->at("rank").number());
  };
  std::stable_sort(runs.begin(), runs.end(), [&](const Value* first, const Value* second) {
    return place(first) < place(second);
  });
  report::Table table = run_table(comparison);
  for (const Value* run : runs) table.rows.push_back(run_row(*run, comparison));
  return table;
}

report::Table cheapest_table(const Value& comparison) {
  report::Table table{{"to reach", "the cheapest is", "time", "as cheap"}};
  for (const Value& level : comparison.at("cheapest").items()) {
    const Value& runs = level.at("runs");
    const Value& run =
        comparison.at("runs").items()[static_cast<std::size_t>(runs.items()[0].number())];
    table.rows.push_back(
        {{brief(level.at("accuracy").number()), settings_text(run.at("settings")), time_text(run),
          runs.size() > 1 ? counted(runs.size() - 1, "other") : "–"}});
  }
  return table;
}

std::string table_text(const report::Table& table) {
  std::vector<const std::vector<std::string>*> lines{&table.columns};
  for (const report::Table::Row& row : table.rows) lines.push_back(&row.cells);
  std::vector<std::size_t> widths(table.columns.size());
  for (const auto* cells : lines) {
    for (std::size_t i = 0; i < widths.size(); ++i) {
      widths[i] = std::max(widths[i], letters_in((*cells)[i]));
    }
  }
  std::string text;
  for (const auto* cells : lines) {
    for (std::size_t i = 0; i + 1 < widths.size(); ++i) {
      (text += (*cells)[i]).append(widths[i] - letters_in((*cells)[i]) + 2, ' ');
    }
    text += cells->back() + "\n";
  }
  return table.omitted > 0 ? text + "and " + counted(table.omitted, "more run") + "\n" : text;
}

}  // namespace spinfinity
