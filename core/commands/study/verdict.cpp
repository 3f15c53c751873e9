#include "commands/study/verdict.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "commands/study/runs.hpp"
#include "foundation/support/text.hpp"
#include "output/report/labels.hpp"

namespace spinfinity {
namespace {

// Errors are sampled, and times jitter, so smaller factors than these decide nothing.
constexpr double error_factor = 2;
constexpr double time_factor = 1.25;
constexpr double close_agreement = 1e-8;
constexpr std::size_t most_named = 3;

struct Entrant {
  std::size_t index;
  std::string name;
  std::string shown_error;
  /// An upper bound, where the reference cannot resolve it.
  double error;
  /// Errors up to this are all alike: round-off, or below the reference.
  double floor;
  double median, low, high;
};
using Field = std::vector<Entrant>;

const Value& reference_of(const Value& run, const Value& study) {
  return study.at("references").items().at(static_cast<std::size_t>(run.at("reference").number()));
}

double resolvable(const Value& run, const Value& study) {
  return reference_margin * reference_of(run, study).at("accuracy").number();
}

/// Among several settings, a name such as a plugin's needs no key.
std::string name_of(const Value& settings) {
  if (settings.size() == 1) return settings_text(settings);
  std::vector<std::string> parts;
  for (std::size_t i = 0; i < settings.size(); ++i) {
    const Value& value = settings.items()[i];
    const bool name = value.is_text() && value.text().find_first_not_of(
                                             "abcdefghijklmnopqrstuvwxyz-") == std::string::npos;
    parts.push_back((name ? "" : settings.keys()[i] + "=") + setting_text(value));
  }
  return "(" + join(parts) + ")";
}

Entrant entrant(const Value& comparison, std::size_t index) {
  const Value& run = comparison.at("runs").items()[index];
  const double measured = run.at("error").number();
  const double error = std::isnan(measured) ? run.at("summary.error_estimate").number() : measured;
  const double round_off = std::pow(10.0, 2 - run.at("summary.digits").number());
  return {index,
          name_of(run.at("settings")),
          error_text(run, comparison),
          std::fmin(std::fmax(error, resolvable(run, comparison)), HUGE_VAL),
          std::fmax(round_off, resolvable(run, comparison)),
          run.at("seconds.median").number(),
          run.at("seconds.low").number(),
          run.at("seconds.high").number()};
}

bool as_accurate(const Entrant& other, const Entrant& leader) {
  return other.error <= std::max(error_factor * leader.error, std::min(leader.floor, other.floor));
}

bool as_fast(const Entrant& other, const Entrant& leader) {
  return other.median <= time_factor * leader.median || other.low <= leader.high;
}

/// Sorts by a measure, and cuts into groups that tie with their first.
std::vector<Field> tiers(Field field, double Entrant::*measure,
                         bool (*ties)(const Entrant&, const Entrant&)) {
  std::stable_sort(field.begin(), field.end(),
                   [&](const Entrant& a, const Entrant& b) { return a.*measure < b.*measure; });
  std::vector<Field> groups;
  for (const Entrant& next : field) {
    if (groups.empty() || !ties(next, groups.back().front())) groups.emplace_back();
    groups.back().push_back(next);
  }
  return groups;
}

std::vector<Field> by_error(const Field& field) {
  return tiers(field, &Entrant::error, as_accurate);
}
std::vector<Field> by_time(const Field& field) { return tiers(field, &Entrant::median, as_fast); }

std::string names(const Field& field) {
  std::vector<std::string> parts;
  for (const Entrant& one : field) {
    if (parts.size() == most_named) break;
    parts.push_back(one.name);
  }
  if (field.size() > most_named) parts.push_back(counted(field.size() - most_named, "other"));
  if (parts.size() == 1) return parts[0];
  const std::string last = parts.back();
  parts.pop_back();
  return join(parts) + " and " + last;
}

std::string accuracy_sentence(const std::vector<Field>& groups) {
  const Field& top = groups[0];
  const std::string error = " (error " + top.back().shown_error + ")";
  if (groups.size() == 1) return "Accuracy: a tie" + error + ".";
  return "Most accurate: " + names(top) + (top.size() > 1 ? ", a tie" : "") + error + ". Next is " +
         names({groups[1][0]}) + " (" + groups[1][0].shown_error + ").";
}

std::string speed_sentence(const std::vector<Field>& groups) {
  const Field& top = groups[0];
  const std::string time = " (" + report::duration_text(top[0].median) + ")";
  if (groups.size() == 1) return "Time: a tie" + time + ".";
  std::string text = "Fastest: " + names(top) + (top.size() > 1 ? ", a tie" : "") + time;
  for (std::size_t next = 1; next < std::min<std::size_t>(groups.size(), 3); ++next) {
    const double ratio = groups[next][0].median / top[0].median;
    text += "; " + names({groups[next][0]}) + " takes " +
            report::fixed(to_double(brief(ratio)), ratio < 10 ? 1 : 0) + " times as long";
  }
  return text + ".";
}

/// For each power of ten of the error, the quickest runs that reach it.
void add_cheapest(const Field& field, Value& cheapest) {
  constexpr int most_decades = 300;
  Value previous;
  for (int decade = 1; decade <= most_decades; ++decade) {
    const double accuracy = to_double("1e-" + std::to_string(decade));
    Field able;
    std::copy_if(field.begin(), field.end(), std::back_inserter(able),
                 [&](const Entrant& each) { return each.error <= accuracy; });
    const auto beyond_floor = [&](const Entrant& each) { return accuracy < each.floor / 1000; };
    if (std::all_of(able.begin(), able.end(), beyond_floor)) return;
    Value runs;
    const std::vector<Field> speeds = by_time(able);
    for (const Entrant& one : speeds[0]) runs.push_back(one.index);
    // The same winner needs only its best accuracy.
    if (!previous.is_null() && previous.items()[0] == runs.items()[0]) cheapest.items().pop_back();
    cheapest.push_back(Value::table({{"accuracy", accuracy}, {"runs", runs}}));
    previous = runs;
  }
}

/// Ranks by error, and among equals by time. Returns the verdict's lines.
std::vector<std::string> rank(const Field& field, Value& comparison) {
  const std::vector<Field> accuracies = by_error(field);
  std::size_t ahead = 0;
  for (const Field& equally_accurate : accuracies) {
    for (const Field& equals : by_time(equally_accurate)) {
      for (const Entrant& one : equals) {
        comparison["runs"].items()[one.index]["rank"] = ahead + 1;
        if (ahead == 0) comparison["best"].push_back(one.index);
      }
      ahead += equals.size();
    }
  }
  if (field.size() == 1) return {"There is one result, with error " + field[0].shown_error + "."};
  const Field winners = by_time(accuracies[0])[0];
  const char* reason = accuracies[0].size() == 1 ? "" : ", the fastest of the most accurate";
  return {accuracy_sentence(accuracies), speed_sentence(by_time(field)),
          winners.size() > 1 ? "Best: a tie between " + names(winners) + "."
                             : "Best: " + names(winners) + reason + "."};
}

/// The runs of each problem; but all together where that would leave nothing to compare.
std::vector<Field> fields_of(const Value& comparison) {
  std::map<double, Field> problems;
  Field all;
  const std::vector<Value>& runs = comparison.at("runs").items();
  for (std::size_t index = 0; index < runs.size(); ++index) {
    if (!succeeded(runs[index])) continue;
    all.push_back(entrant(comparison, index));
    problems[runs[index].at("reference").number()].push_back(all.back());
  }
  if (!all.empty() && problems.size() == all.size()) return {all};
  std::vector<Field> fields;
  fields.reserve(problems.size());
  for (auto& problem : problems) fields.push_back(std::move(problem.second));
  return fields;
}

std::string reference_sentence(const Field& field, const Value& comparison) {
  const std::vector<Value>& runs = comparison.at("runs").items();
  const Value& reference = reference_of(runs[field.front().index], comparison);
  if (&reference != &reference_of(runs[field.back().index], comparison)) {
    return "The variants solve different problems, so each has its own reference.";
  }
  const double apart = reference.at("disagreement").number();
  const std::string agreement =
      field.size() < 2 ? ""
                       : "The " + counted(field.size(), "variant") +
                             (apart < close_agreement ? " agree to " : " differ by up to ") +
                             brief(apart) + ". ";
  const std::string& kind = reference.at("kind").text();
  if (kind == "exact") return agreement + "Errors are against the [exact] table.";
  if (kind == "none") {
    return agreement +
           "No reference could be solved, so the ranks rest on the runs' own estimates: " +
           reference.at("message").text();
  }
  return agreement + "Errors are against a separate solve with " + reference.at("digits").text() +
         " digits, itself good to " + brief(reference.at("accuracy").number()) +
         (reference.find("until") == nullptr
              ? "."
              : ". They leave out its last slab, from " + reference.at("until").text() +
                    ", where it is unresolved.");
}

}  // namespace

std::string error_text(const Value& run, const Value& study) {
  if (run.at("below_reference") == Value(true)) return "< " + brief(resolvable(run, study));
  if (run.at("error").is_number()) return brief(run.at("error").number());
  const Value& estimate = run.at("summary.error_estimate");
  return estimate.is_null() ? "not estimated" : "about " + brief(estimate.number());
}

void judge(Value& comparison) {
  comparison["best"] = Value::array();
  comparison["cheapest"] = Value::array();
  const std::vector<Value>& keys = comparison.at("varied").items();
  const bool resolution_varies = std::any_of(
      keys.begin(), keys.end(), [](const Value& key) { return is_resolution_key(key.text()); });
  std::vector<std::string> paragraphs;
  std::size_t failed = comparison.at("runs").size();
  for (const Field& field : fields_of(comparison)) {
    failed -= field.size();
    paragraphs.push_back(reference_sentence(field, comparison) + "\n" +
                         join(rank(field, comparison), "\n"));
    if (resolution_varies) add_cheapest(field, comparison["cheapest"]);
  }
  if (failed > 0) paragraphs.push_back(counted(failed, "variant") + " failed.");
  comparison["verdict"] = join(paragraphs, "\n\n");
}

}  // namespace spinfinity
