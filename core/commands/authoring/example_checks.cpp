// Checks a plugin by solving a run file that uses it.
#include <algorithm>

#include "commands/authoring/checklist.hpp"
#include "commands/study/accuracy.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

/// An example must be right to six digits, and to as many more as its estimate claims.
constexpr double loosest = 1e-6;

double allowed_error(const Result& result) {
  return std::clamp(10 * result.summary.at("error_estimate").number(), 1e-10, loosest);
}

std::string require_exact(const Result& result) {
  const std::optional<double> error = exact_error(result);
  if (!error) throw Checklist::Skipped("the example has no [exact] table");
  std::string measure = "error " + brief(*error);
  if (*error <= allowed_error(result)) return measure;
  reject(measure + ", where " + brief(allowed_error(result)) + " is allowed");
}

std::string require_constraints(const Result& result) {
  double size = 0;
  for (const std::vector<double>& part : result.sizes) {
    for (const double set : part) size = std::max(size, set);
  }
  const double residual = result.summary.at("constraint_max").number();
  std::string measure = "residual " + brief(residual);
  if (residual <= loosest * size) return measure;
  reject(measure + ", where " + brief(loosest * size) + " is allowed");
}

}  // namespace

void check_example(const Candidate& candidate, const Checklist& list) {
  const Plugin& plugin = candidate.plugin;
  const char* name = plugin.kind == Kind::equation ? "is square" : "fits its example";
  const bool valid = list.step(name, [&] {
    const Plan plan = check(*candidate.example, candidate.registry);
    const auto is_candidate = [&](const Plugin& used) { return used.name == plugin.name; };
    if (std::none_of(plan.plugins.begin(), plan.plugins.end(), is_candidate)) {
      reject("the example does not use '" + plugin.name + "'");
    }
    return "";
  });
  if (!valid) return;

  Result result;
  const bool solved = list.step("solves its example", [&] {
    result = run(*candidate.example, candidate.registry, candidate.options);
    return "error estimate " + brief(result.summary.at("error_estimate").number());
  });
  if (!solved) return;
  if (!result.constraints.empty()) {
    list.step("keeps its constraints", [&] { return require_constraints(result); });
  }
  list.step("matches the exact solution", [&] { return require_exact(result); });
}

}  // namespace spinfinity
