#include "commands/study/claims.hpp"

#include <algorithm>
#include <cmath>

#include "commands/study/accuracy.hpp"
#include "foundation/support/text.hpp"
#include "output/report/value_tables.hpp"

namespace spinfinity {
namespace {

/// Null if there is no such value, which no claim accepts.
Value read_value(const Result& result, const std::string& path) {
  if (path == "error") return exact_error(result).value_or(NAN);
  const Value* at = &result.summary;
  for (const std::string& step : split(path, '.')) {
    const double index = to_double(step);
    const bool indexed = at->is_array() && index >= 0 && index < static_cast<double>(at->size());
    at = indexed ? &at->items()[static_cast<std::size_t>(index)] : at->find(step);
    if (at == nullptr) return {};
  }
  return *at;
}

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

Value check_claim(const Value& claim, const std::vector<Experiment>& experiments) {
  std::vector<Value> computed;
  for (const Experiment& experiment : experiments) {
    for (const std::string& path : as_texts(required(claim, "values"))) {
      computed.push_back(read_value(*experiment.result, path));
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

}  // namespace spinfinity
