#include "input/model/task.hpp"

#include <algorithm>
#include <cmath>

#include "foundation/support/limits.hpp"
#include "foundation/support/text.hpp"
#include "input/model/builder.hpp"
#include "input/settings/host_options.hpp"

namespace spinfinity {
namespace {

// A result in double is good to this at best.
constexpr double best_in_double = 1e-14;

int digits_of(double goal) { return static_cast<int>(std::ceil(-std::log10(goal) - 1e-9)); }

Accuracy read_accuracy(const Value& section) {
  Accuracy accuracy{.origin = origin_of(section, "tolerance")};
  if (const Value* digits = section.find("digits"))
    accuracy.digits = static_cast<int>(digits->number());
  if (const Value* extended = section.find("extended"))
    accuracy.extended = extended->text() == "true";
  accuracy.goal = std::pow(10.0, 4 - accuracy.digits.value_or(16));
  if (const Value* tolerance = section.find("tolerance")) {
    accuracy.goal = read_number(*tolerance);
    accuracy.is_required = true;
    if (!accuracy.digits && digits_of(accuracy.goal) >= limits::digits) {
      throw Error(Status::numerical, accuracy.origin,
                  "the tolerance " + brief(accuracy.goal) + " cannot be reached: the limit is " +
                      std::to_string(limits::digits) + " digits");
    }
  }
  return accuracy;
}

Value section_or_missing(const Value& root, const std::string& key) {
  Value section = root.at(key);
  section.origin = origin_of(root, key);
  return section;
}

const Value& table_of_formulas(const Value& value) {
  if (!value.is_null() && !value.is_table()) {
    refuse(value.origin, "expected a table of names and formulas, but found " + value.describe());
  }
  return value;
}

std::vector<Named> read_exact(const Value& setting, Problem& problem, Scope& scope) {
  if (table_of_formulas(setting).is_null()) return {};
  std::vector<std::string> names;
  names.reserve(problem.outputs.size());
  for (const Named& output : problem.outputs) names.push_back(output.name);
  Value table = setting;
  expect_keys(table, names);
  std::vector<Named> exact;
  for (std::size_t i = 0; i < table.size(); ++i) {
    const Value& formula = table.items()[i];
    exact.push_back({table.keys()[i], read_formula(problem.graph, formula, scope), formula.origin});
    if (problem.graph.has(exact.back().value, trait::unknown | trait::given)) {
      refuse(formula.origin, "an exact solution may use coordinates and parameters, but no field");
    }
  }
  return exact;
}

void add_derived(const Value& table, Problem& problem, Scope& scope) {
  // Where a time map stands still, the interpolant says nothing of a time derivative.
  const bool mapped = problem.crowds_the_end();
  for (std::size_t i = 0; i < table_of_formulas(table).size(); ++i) {
    const Value& formula = table.items()[i];
    const Expr value = read_formula(problem.graph, formula, scope);
    scope.define(table.keys()[i], value, formula.origin);
    problem.outputs.push_back({table.keys()[i],
                               mapped ? problem.without_time_derivatives(value) : value,
                               formula.origin});
  }
}

void refuse_unused(const Value& section, bool used, const Problem& problem) {
  if (used || section.size() == 0) return;
  refuse(section.items()[0].origin, "this problem of " + problem.equation.name() + " has no " +
                                        section.origin.key + " coordinate, so remove this key");
}

// A misspelt table would otherwise show up as one that is missing.
void refuse_misspelt_tables(const Value& root) {
  std::vector<std::string> absent = host_root_keys();
  std::erase_if(absent, [&](const std::string& key) {
    return root.find(key) != nullptr || (key != "equation" && key != "data");
  });
  for (std::size_t i = 0; i < root.size() && !absent.empty(); ++i) {
    const std::string hint = did_you_mean(root.keys()[i], absent);
    if (!hint.empty())
      refuse(root.items()[i].origin, "unknown key '" + root.keys()[i] + "'" + hint);
  }
}

}  // namespace

int Accuracy::first_digits() const {
  return digits.value_or(goal >= best_in_double ? 16
                                                : std::min(digits_of(goal) + 4, limits::digits));
}

std::unique_ptr<Task> read_task(const RunFile& file, Registry& registry) {
  Value root = with_host_spelling(file.root);
  refuse_misspelt_tables(root);
  auto task = std::make_unique<Task>();
  Value accuracy = host_section(root, "accuracy");
  Value output = host_section(root, "output");
  task->accuracy = read_accuracy(accuracy);
  Surroundings surroundings{
      registry,
      root,
      file.directory,
      std::clamp(digits_of(task->accuracy.goal), 3, task->accuracy.first_digits()),
      host_section(root, "time"),
      host_section(root, "space")};

  Problem& problem = task->problem;
  problem.equation =
      choose(registry, Kind::equation, as_plugin_table(section_or_missing(root, "equation")));
  problem.name = problem.equation.name();
  problem.solver = as_plugin_table(section_or_missing(root, "solver"), "auto");
  ProblemBuilder builder(problem, surroundings);
  builder.build();

  std::vector<std::string> known = host_root_keys();
  const Value& subproblems = surroundings.subproblem_settings;
  known.insert(known.end(), subproblems.keys().begin(), subproblems.keys().end());
  for (std::size_t i = 0; i < root.size(); ++i) {
    const std::string& key = root.keys()[i];
    if (std::find(known.begin(), known.end(), key) != known.end()) continue;
    refuse(root.items()[i].origin, "unknown key '" + abbreviated(key) + "'" +
                                       did_you_mean(key, known) + " (known: " + join(known) + ")");
  }
  refuse_unused(surroundings.time, problem.time.has_value(), problem);
  refuse_unused(surroundings.space, problem.space.has_value(), problem);
  const Value& title = root.at("title");
  if (!title.is_null() && !title.is_text())
    refuse(title.origin, "expected a string, but found " + title.describe());

  for (const Named& named : problem.outputs) builder.scope().redefine(named.name, named.value);
  add_derived(output.at("derived"), problem, builder.scope());
  task->exact = read_exact(root.at("exact"), problem, builder.scope());
  const Value& probes = output.at("probes");
  if (!probes.is_null() && !probes.is_array()) {
    refuse(probes.origin, "expected an array of points, but found " + probes.describe());
  }
  task->probes = probes.items();
  task->tables = std::move(surroundings.tables);

  Value& settings = task->settings = Value::table();
  if (!title.is_null()) settings["title"] = title;
  settings["equation"] = problem.equation.options;
  if (builder.data_table().size() > 0) settings["data"] = builder.data_table();
  for (std::size_t i = 0; i < subproblems.size(); ++i)
    settings[subproblems.keys()[i]] = subproblems.items()[i];
  if (problem.time) settings["time"] = problem.time->settings;
  if (problem.space) settings["space"] = problem.space->settings;
  settings["solver"] = problem.solver;
  settings["accuracy"] = std::move(accuracy);
  settings["output"] = std::move(output);
  if (!task->exact.empty()) settings["exact"] = root.at("exact");
  return task;
}

}  // namespace spinfinity
