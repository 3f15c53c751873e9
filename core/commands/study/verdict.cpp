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

struct RankedRun {
  std::size_t index;
  std::string name;
  std::string shown_error;
  /// An upper bound, where the reference cannot resolve it.
  double error;
  /// Errors up to this are all alike: round-off, or below the reference.
  double floor;
  double median, low, high;
};
/// Runs that are ranked against each other, or that tie.
using Group = std::vector<RankedRun>;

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

RankedRun ranked_run(const Value& comparison, std::size_t index) {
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

bool as_accurate(const RankedRun& other, const RankedRun& leader) {
  return other.error <= std::max(error_factor * leader.error, std::min(leader.floor, other.floor));
}

bool as_fast(const RankedRun& other, const RankedRun& leader) {
  return other.median <= time_factor * leader.median || other.low <= leader.high;
}

/// Sorts by a measure, and cuts into groups that tie with their first.
std::vector<Group> tiers(Group group, double RankedRun::*measure,
                         bool (*ties)(const RankedRun&, const RankedRun&)) {
  std::stable_sort(group.begin(), group.end(),
                   [&](const RankedRun& a, const RankedRun& b) { return a.*measure < b.*measure; });
  std::vector<Group> groups;
  for (const RankedRun& next : group) {
    if (groups.empty() || !ties(next, groups.back().front())) groups.emplace_back();
    groups.back().push_back(next);
  }
  return groups;
}

std::vector<Group> by_error(const Group& group) {
  return tiers(group, &RankedRun::error, as_accurate);
}
std::vector<Group> by_time(const Group& group) { return tiers(group, &RankedRun::median, as_fast); }

std::string names(const Group& group) {
  std::vector<std::string> parts;
  for (const RankedRun& one : group) {
    if (parts.size() == most_named) break;
    parts.push_back(one.name);
  }
  if (group.size() > most_named) parts.push_back(counted(group.size() - most_named, "other"));
  if (parts.size() == 1) return parts[0];
  const std::string last = parts.back();
  parts.pop_back();
  return join(parts) + " and " + last;
}

std::string accuracy_sentence(const std::vector<Group>& groups) {
  const Group& top = groups[0];
  const std::string error = " (error " + top.back().shown_error + ")";
  if (groups.size() == 1) return "Accuracy: a tie" + error + ".";
  return "Most accurate: " + names(top) + (top.size() > 1 ? ", a tie" : "") + error + ". Next is " +
         names({groups[1][0]}) + " (" + groups[1][0].shown_error + ").";
}

std::string speed_sentence(const std::vector<Group>& groups) {
  const Group& top = groups[0];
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
void add_cheapest(const Group& group, Value& cheapest) {
  constexpr int most_decades = 300;
  Value previous;
  for (int decade = 1; decade <= most_decades; ++decade) {
    const double accuracy = to_double("1e-" + std::to_string(decade));
    Group accurate_enough;
    std::copy_if(group.begin(), group.end(), std::back_inserter(accurate_enough),
                 [&](const RankedRun& each) { return each.error <= accuracy; });
    const auto beyond_floor = [&](const RankedRun& each) { return accuracy < each.floor / 1000; };
    if (std::all_of(accurate_enough.begin(), accurate_enough.end(), beyond_floor)) return;
    Value runs;
    const std::vector<Group> speeds = by_time(accurate_enough);
    for (const RankedRun& one : speeds[0]) runs.push_back(one.index);
    // The same winner needs only its best accuracy.
    if (!previous.is_null() && previous.items()[0] == runs.items()[0]) cheapest.items().pop_back();
    cheapest.push_back(Value::table({{"accuracy", accuracy}, {"runs", runs}}));
    previous = runs;
  }
}

/// Ranks by error, and among equals by time. Returns the verdict's lines.
std::vector<std::string> rank(const Group& group, Value& comparison) {
  const std::vector<Group> accuracies = by_error(group);
  std::size_t ahead = 0;
  for (const Group& equally_accurate : accuracies) {
    for (const Group& equals : by_time(equally_accurate)) {
      for (const RankedRun& one : equals) {
        comparison["runs"].items()[one.index]["rank"] = ahead + 1;
        if (ahead == 0) comparison["best"].push_back(one.index);
      }
      ahead += equals.size();
    }
  }
  if (group.size() == 1) return {"There is one result, with error " + group[0].shown_error + "."};
  const Group winners = by_time(accuracies[0])[0];
  const char* reason = accuracies[0].size() == 1 ? "" : ", the fastest of the most accurate";
  return {accuracy_sentence(accuracies), speed_sentence(by_time(group)),
          winners.size() > 1 ? "Best: a tie between " + names(winners) + "."
                             : "Best: " + names(winners) + reason + "."};
}

/// The runs of each problem; but all together where that would leave nothing to compare.
std::vector<Group> groups_to_rank(const Value& comparison) {
  std::map<double, Group> problems;
  Group all;
  const std::vector<Value>& runs = comparison.at("runs").items();
  for (std::size_t index = 0; index < runs.size(); ++index) {
    if (!succeeded(runs[index])) continue;
    all.push_back(ranked_run(comparison, index));
    problems[runs[index].at("reference").number()].push_back(all.back());
  }
  if (!all.empty() && problems.size() == all.size()) return {all};
  std::vector<Group> groups;
  groups.reserve(problems.size());
  for (auto& problem : problems) groups.push_back(std::move(problem.second));
  return groups;
}

std::string reference_sentence(const Group& group, const Value& comparison) {
  const std::vector<Value>& runs = comparison.at("runs").items();
  const Value& reference = reference_of(runs[group.front().index], comparison);
  if (&reference != &reference_of(runs[group.back().index], comparison)) {
    return "The variants solve different problems, so each has its own reference.";
  }
  const double apart = reference.at("disagreement").number();
  const std::string agreement =
      group.size() < 2 ? ""
                       : "The " + counted(group.size(), "variant") +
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
  for (const Group& group : groups_to_rank(comparison)) {
    failed -= group.size();
    paragraphs.push_back(reference_sentence(group, comparison) + "\n" +
                         join(rank(group, comparison), "\n"));
    if (resolution_varies) add_cheapest(group, comparison["cheapest"]);
  }
  if (failed > 0) paragraphs.push_back(counted(failed, "variant") + " failed.");
  comparison["verdict"] = join(paragraphs, "\n\n");
}

}  // namespace spinfinity
