#include "commands/study/claims.hpp"

#include <algorithm>
#include <cmath>

#include "commands/study/readings.hpp"
#include "foundation/support/text.hpp"
#include "output/report/value_tables.hpp"

namespace spinfinity {
namespace {

/// A list that repeats one value is shown as that value.
std::string list_text(const std::vector<Value>& values, int digits) {
  std::vector<std::string> parts;
  parts.reserve(values.size());
  for (const Value& value : values) parts.push_back(report::cell_text(value, digits));
  const bool same =
      std::adjacent_find(parts.begin(), parts.end(), std::not_equal_to()) == parts.end();
  return same && parts.size() > 1 ? "all " + parts[0] : join(parts);
}

struct Finding {
  std::string test, shown;
  bool holds = true;
};

Finding check_equal(const Value& claim, const std::vector<Value>& computed) {
  const std::vector<Value> expected = as_list(claim.at("equal"));
  if (expected.size() != 1 && expected.size() != computed.size()) {
    refuse(claim.at("equal").origin, "give one value or " + std::to_string(computed.size()));
  }
  const double within = std::fmax(claim.at("within").number(), 0);
  // Two digits more than the test looks at.
  const int digits = within > 0 ? std::clamp(3 - static_cast<int>(std::log10(within)), 3, 16) : 0;
  Finding finding{list_text(expected, 0) + (within > 0 ? " ± " + brief(within) : ""),
                  list_text(computed, digits)};
  for (std::size_t i = 0; i < computed.size(); ++i) {
    const Value& wanted = expected[i % expected.size()];
    finding.holds &= wanted.is_number() ? std::abs(computed[i].number() - wanted.number()) <= within
                                        : computed[i] == wanted;
  }
  return finding;
}

Finding check_bound(const Value& claim, const std::vector<Value>& computed) {
  const bool upper = claim.find("at_least") == nullptr;
  const double bound = required(claim, upper ? "at_most" : "at_least").number();
  double worst = upper ? 0 : HUGE_VAL;
  for (const Value& value : computed) {
    const double size = std::abs(value.number());
    if (std::isnan(size) || (upper ? size > worst : size < worst)) worst = size;
  }
  const std::string of =
      computed.size() == 1 ? "" : ", the worst of " + std::to_string(computed.size());
  return {(upper ? "≤ " : "≥ ") + brief(bound), report::cell_text(worst, 2) + of,
          upper ? worst <= bound : worst >= bound};
}

}  // namespace

Value check_claim(const Value& claim, const std::vector<Experiment>& experiments,
                  const std::vector<Experiment>& divisors) {
  std::vector<Value> computed;
  for (std::size_t k = 0; k < experiments.size(); ++k) {
    for (const std::string& path : as_texts(required(claim, "values"))) {
      Value& value = computed.emplace_back(read_value(*experiments[k].result, path));
      if (!divisors.empty())
        value = value.number() / read_value(*divisors[k].result, path).number();
    }
  }
  if (computed.empty()) refuse(claim.origin, "the claim names no value");
  const Finding finding =
      claim.find("equal") != nullptr ? check_equal(claim, computed) : check_bound(claim, computed);
  return Value::table({{"claim", required(claim, "text")},
                       {"test", finding.test},
                       {"computed", Value::array(computed)},
                       {"shown", finding.shown},
                       {"holds", finding.holds}});
}

Value judge_claim(const Value& claim, Experiments& experiments) {
  const auto check = [&](std::vector<std::string> changes) {
    const std::vector<Experiment> runs = experiments.of(claim, changes);
    if (claim.find("over") == nullptr) return check_claim(claim, runs);
    std::ranges::copy(as_texts(claim.at("over")), std::back_inserter(changes));
    return check_claim(claim, runs, experiments.of(claim, changes));
  };
  Value finding = check({});
  finding["verdict"] = finding.at("holds") == Value(true) ? "holds" : "fails";
  const Value* otherwise = claim.find("otherwise");
  if (otherwise == nullptr || finding.at("holds") == Value(true)) return finding;
  Value second = check(as_texts(required(*otherwise, "set")));
  if (second.at("holds") != Value(true)) return finding;
  second["verdict"] = "qualified";
  second["only"] = required(*otherwise, "only");
  second["shown"] =
      second.at("shown").text() + " (as in the paper: " + finding.at("shown").text() + ")";
  return second;
}

}  // namespace spinfinity
