#include "commands/cli/run_account.hpp"

#include <algorithm>
#include <cmath>

#include "commands/cli/number_text.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity::cli {
namespace {

using Rows = std::vector<std::pair<std::string, std::string>>;

std::string aligned(const Rows& rows, const std::string& indent) {
  std::size_t width = 0;
  for (const auto& row : rows) width = std::max(width, row.first.size());
  std::string text;
  for (const auto& [label, value] : rows) {
    text += indent + label + std::string(width - label.size() + 2, ' ') + value + "\n";
  }
  return text;
}

/// "tau = 1, rho = 0".
std::string assignments(const Value& table) {
  std::vector<std::string> parts;
  for (std::size_t i = 0; i < table.size(); ++i) {
    parts.push_back(table.keys()[i] + " = " + table.items()[i].text());
  }
  return join(parts);
}

/// A title is the user's text, and must not send control codes to the terminal.
std::string printable(std::string text) {
  const auto is_control = [](unsigned char letter) { return letter < ' ' || letter == 0x7F; };
  std::replace_if(text.begin(), text.end(), is_control, ' ');
  return text;
}

/// `name` is empty for time, and for the only coordinate of space; else it is such as ".x".
void add_axis(const Value& summary, const std::string& role, const std::string& name, Rows& rows) {
  const Value& n = summary.at("cells." + role + name);
  for (const std::string& coordinate : n.keys()) add_axis(summary, role, "." + coordinate, rows);
  if (!n.is_number()) return;
  std::vector<std::string> parts{"n = " + n.text()};
  const std::string pieces = role == "time" ? "slabs" : "domains";
  if (const Value& count = summary.at("cells." + pieces + name); count.number() > 1)
    parts[0] += " in each of " + count.text() + " " + pieces;
  if (const Value& basis = summary.at("plugins." + role + "_basis" + name); basis.is_text())
    parts.push_back(basis.text());
  if (const Value& map = summary.at("plugins." + role + "_map" + name); map.is_text())
    parts.push_back(map.text() + " map");
  rows.emplace_back(role + name, join(parts));
}

void add_method(const Value& summary, Rows& rows) {
  rows.emplace_back("equation", summary.at("plugins.equation").text());
  for (const char* role : {"time", "space"}) add_axis(summary, role, "", rows);
  rows.emplace_back("solver", summary.at("plugins.solver").text() + ", " +
                                  summary.at("unknowns").text() + " unknowns, " +
                                  summary.at("digits").text() + " digits");
  if (const Value* newton = summary.find("newton")) {
    rows.emplace_back(
        "Newton", counted(static_cast<std::size_t>(newton->at("steps").number()), "step") + " in " +
                      counted(newton->at("solves").size(), "solve"));
  }
}

void add_findings(const Value& summary, Rows& rows) {
  const Value& error = summary.at("error_estimate");
  rows.emplace_back("error", error.is_null() ? "not estimated, since accuracy.estimate is false"
                                             : brief(error.number()) + " (estimated, relative)");
  if (const Value& constraint = summary.at("constraint_max"); constraint.is_number()) {
    rows.emplace_back("constraints", brief(constraint.number()) + " (largest residual)");
  }
  const Value& scalars = summary.at("scalars");
  for (std::size_t i = 0; i < scalars.size(); ++i) {
    const Value& bound = summary.at("scalar_errors").items().at(i);
    rows.emplace_back(scalars.keys()[i],
                      number_text(scalars.items()[i], error.is_null() ? nullptr : &bound));
  }
}

std::string duration(const Value& seconds) {
  const double time = seconds.number();
  const auto text = [](double number) {
    return number < 99 ? brief(number) : std::to_string(static_cast<long>(number));
  };
  return time < 1 ? text(1000 * time) + " ms" : text(time) + " s";
}

std::string eigenvalues_text(const Value& eigenvalues) {
  Rows rows;
  for (const Value& entry : eigenvalues.items()) {
    const Value& value = entry.at("value");
    const Value& error = entry.at("error");
    const auto text_of = [](const Value& pair, const Value& bound) {
      return number_text(pair.items()[1].number() == 0 ? pair.items()[0] : pair, &bound);
    };
    std::string text = text_of(value, error);
    for (std::size_t k = 0; k < entry.size(); ++k) {
      const Value& more = entry.items()[k];
      if (more.is_text()) text += "  (" + printable(more.text()) + ")";
      if (!more.is_array() || &more == &value) continue;
      // It has about as many digits as the eigenvalue.
      const auto size = [](const Value& pair) {
        return std::hypot(pair.items()[0].number(), pair.items()[1].number());
      };
      const std::string own =
          text_of(more, error.number() * std::fmin(size(more) / size(value), 1e300));
      text += "  " + entry.keys()[k] + " " + own.substr(0, own.find(" ±"));
    }
    rows.emplace_back(std::to_string(rows.size()), text.starts_with('-') ? text : " " + text);
  }
  return "eigenvalues\n" + aligned(rows, "  ");
}

std::string probes_text(const Value& probes, bool rounded) {
  std::string text;
  for (const Value& probe : probes.items()) {
    const Value& values = probe.at("values");
    Rows rows;
    for (std::size_t i = 0; i < values.size(); ++i) {
      const std::string number =
          number_text(values.items()[i], probe.at("errors").find(values.keys()[i]), rounded);
      rows.emplace_back(values.keys()[i], number.starts_with('-') ? number : " " + number);
    }
    text += (text.empty() ? "at " : "\nat ") + assignments(probe.at("at")) + "\n";
    text += aligned(rows, "  ");
  }
  return text;
}

}  // namespace

std::string probes_account(const Value& probes) { return probes_text(probes, false); }

std::string run_account(const Value& summary, const std::filesystem::path& folder) {
  std::string text;
  if (summary.at("title").is_text()) text += printable(summary.at("title").text()) + "\n\n";
  Rows rows;
  add_method(summary, rows);
  add_findings(summary, rows);
  rows.emplace_back("took", duration(summary.at("seconds.compute")) + " to solve, " +
                                duration(summary.at("seconds.total")) + " in all");
  text += aligned(rows, "");

  if (const Value* eigenvalues = summary.find("eigenvalues"))
    text += "\n" + eigenvalues_text(*eigenvalues);

  constexpr std::size_t most_probes = 6;
  const std::vector<Value>& probes = summary.at("probes").items();
  const std::size_t shown = std::min(probes.size(), most_probes);
  if (shown > 0) {
    text += "\n" + probes_text(Value::array({probes.begin(), probes.begin() + shown}), true);
  }
  if (shown < probes.size()) {
    text += "\nsummary.json has " + counted(probes.size() - shown, "more probe") + ".\n";
  }

  text += "\nThe result is in " + folder.string();
  const std::vector<Value>& files = summary.at("files").items();
  if (std::find(files.begin(), files.end(), Value("report.html")) != files.end()) {
    text += "\nThe report is " + (folder / "report.html").string();
  }
  return text + "\n";
}

}  // namespace spinfinity::cli
