#include "input/model/task.hpp"

#include <algorithm>
#include <cmath>

#include "foundation/expression/calculus.hpp"
#include "foundation/expression/callback.hpp"
#include "foundation/expression/complex.hpp"
#include "foundation/expression/evaluation.hpp"
#include "foundation/support/limits.hpp"
#include "foundation/support/text.hpp"
#include "input/model/builder.hpp"
#include "input/settings/host_options.hpp"
#include "input/settings/options.hpp"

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
  if (const Value& estimate = section.at("estimate"); estimate.text() == "false") {
    accuracy.is_estimated = false;
    accuracy.origin = estimate.origin;
    if (accuracy.is_required) {
      refuse(estimate.origin,
             "a tolerance is checked by the error estimate, so remove accuracy.tolerance or this "
             "key");
    }
  }
  return accuracy;
}

const Value& table_of_formulas(const Value& value) {
  if (!value.is_null() && !value.is_table()) {
    refuse_value(value, "a table of names and formulas");
  }
  return value;
}

std::vector<Named> read_exact(const Value& setting, Model& model, Scope& scope) {
  if (table_of_formulas(setting).is_null()) return {};
  std::vector<std::string> names;
  names.reserve(model.outputs.size());
  for (const Named& output : model.outputs) names.push_back(output.name);
  Value table = setting;
  expect_keys(table, names);
  std::vector<Named> exact;
  for (std::size_t i = 0; i < table.size(); ++i) {
    const Value& formula = table.items()[i];
    exact.push_back({table.keys()[i],
                     expand_derivatives(model.graph, read_formula(model.graph, formula, scope)),
                     formula.origin});
    if (model.graph.has(exact.back().value, trait::unknown | trait::given | trait::non_local)) {
      refuse(
          formula.origin,
          "an exact solution may use coordinates and parameters, but no field, jump or integral");
    }
  }
  return exact;
}

SpectrumRequest read_spectrum(const Value& section, Graph& graph, Scope& scope) {
  SpectrumRequest request{
      static_cast<std::size_t>(section.at("count").number()), {}, section.origin};
  if (const Value* near = section.find("near")) {
    const Expr value = read_formula(graph, *near, scope);
    if (!graph.has(value, trait::not_constant)) {
      const Parts parts = ComplexSplitter(graph)(value);
      request.near = {constant_value<double>(graph, parts.real),
                      constant_value<double>(graph, parts.imaginary)};
    }
    if (!request.near || !std::isfinite(std::abs(*request.near)))
      refuse_value(*near, "a finite constant");
  }
  return request;
}

void refuse_eigenvalue_in_rows(const Model& model) {
  for (const Row& row : model.rows) {
    for_each_node(model.graph, {&row.residual, 1}, trait::input, [&](Expr expr) {
      if (model.graph[expr].op == Op::symbol && model.graph[expr].code == Symbol::eigenvalue)
        refuse(row.origin, "this row holds an eigenvalue, so add a table [spectrum] with a count");
    });
  }
}

void record_grids(const Model& model, Value& settings) {
  for (const Axis& axis : model.axes) settings_of(axis, settings) = axis.settings;
}

double error_of_callbacks(const Model& model) {
  double error = 0;
  for (const auto& callback : model.graph.callbacks())
    error = std::max(error, std::pow(10.0, -callback->digits()));
  for (const Model& child : model.children) error = std::max(error, error_of_callbacks(child));
  return error;
}

void set_input_error(Model& model, double error, double inherited) {
  model.input_error = error;
  model.inherited_error = inherited;
  for (Model& child : model.children) set_input_error(child, error, inherited);
}

void record_input_errors(Task& task) {
  double input_error = error_of_callbacks(task.model);
  double inherited = 0;
  for (const UsedTable& table : task.tables) {
    // A restart cannot be better than the run before it.
    const double coarse =
        table.solved_to > task.accuracy.goal ? std::min(table.solved_to, table.inherited) : 0;
    input_error = std::max({input_error, table.error, coarse});
    inherited = std::max(inherited, table.inherited - coarse);
  }
  set_input_error(task.model, input_error, inherited);
}

void refuse_unknown_tables(const Value& root, const std::vector<std::string>& subproblems) {
  std::vector<std::string> known = host_root_keys();
  known.insert(known.end(), subproblems.begin(), subproblems.end());
  for (std::size_t i = 0; i < root.size(); ++i) {
    const std::string& key = root.keys()[i];
    if (std::find(known.begin(), known.end(), key) != known.end()) continue;
    refuse_key(root.items()[i].origin, key, known);
  }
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

Value& settings_of(const Axis& axis, Value& root) {
  const std::size_t dot = axis.key.find('.');
  return dot == std::string::npos ? root[axis.key] : root["space"][axis.key.substr(dot + 1)];
}

int Accuracy::first_digits() const {
  return digits.value_or(goal >= best_in_double ? 16
                                                : std::min(digits_of(goal) + 4, limits::digits));
}

Task read_task(const RunFile& file, Registry& registry) {
  Value root = with_host_spelling(file.root);
  refuse_misspelt_tables(root);
  Task task;
  Value accuracy = host_section(root, "accuracy");
  Value output = host_section(root, "output");
  task.accuracy = read_accuracy(accuracy);
  RunContext context{registry,
                     root,
                     {file.directory, file.supplier, file.fits},
                     std::clamp(digits_of(task.accuracy.goal), 3, task.accuracy.first_digits()),
                     GridTables(root)};

  Model& model = task.model;
  model.equation =
      choose(registry, Kind::equation, as_plugin_table(entry_with_origin(root, "equation")));
  model.name = model.equation.name();
  model.solver = as_plugin_table(entry_with_origin(root, "solver"), "auto");
  ModelBuilder builder(model, context);
  builder.build();

  Value spectrum;
  if (root.find("spectrum") != nullptr) {
    spectrum = host_section(root, "spectrum");
    task.spectrum = read_spectrum(spectrum, model.graph, builder.scope());
  } else {
    refuse_eigenvalue_in_rows(model);
  }
  Value guess = table_of_formulas(root.at("guess"));
  if (!guess.is_null()) builder.add_guesses(guess);

  const Value& subproblems = context.subproblem_settings;
  refuse_unknown_tables(root, subproblems.keys());
  std::vector<std::string> space_names;
  for (const Axis& axis : model.space()) space_names.push_back(axis.name);
  context.grids.require_used(model.equation.name(), model.time() != nullptr, space_names);
  const Value& title = root.at("title");
  if (!title.is_null() && !title.is_text()) refuse_value(title, "a string");

  for (const Named& named : model.outputs) builder.scope().redefine(named.name, named.value);
  const Value& derived = table_of_formulas(output.at("derived"));
  for (std::size_t i = 0; i < derived.size(); ++i)
    builder.add_derived(derived.keys()[i], derived.items()[i]);
  builder.add_offered();
  task.exact = read_exact(root.at("exact"), model, builder.scope());
  const Value& probes = output.at("probes");
  if (!probes.is_null() && !probes.is_array()) {
    refuse_value(probes, "an array of points");
  }
  task.probes = probes.items();
  task.tables = std::move(context.inputs.used);
  record_input_errors(task);

  Value& settings = task.settings = Value::table();
  if (!title.is_null()) settings["title"] = title;
  settings["equation"] = model.equation.options;
  if (builder.data_table().size() > 0) settings["data"] = builder.data_table();
  if (task.spectrum) settings["spectrum"] = std::move(spectrum);
  if (!guess.is_null()) settings["guess"] = std::move(guess);
  for (std::size_t i = 0; i < subproblems.size(); ++i)
    settings[subproblems.keys()[i]] = subproblems.items()[i];
  record_grids(model, settings);
  settings["solver"] = model.solver;
  settings["accuracy"] = std::move(accuracy);
  settings["output"] = std::move(output);
  if (!task.exact.empty()) settings["exact"] = root.at("exact");
  return task;
}

}  // namespace spinfinity
