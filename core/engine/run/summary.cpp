#include "engine/run/summary.hpp"

#include <algorithm>

#include "engine/diagnostics/inputs.hpp"
#include "engine/solution/evaluator.hpp"
#include "engine/solution/numbers.hpp"
#include "foundation/support/text.hpp"
#include "input/settings/toml.hpp"

namespace spinfinity {
namespace {

// On a grid that the user chose, an error above this is worth a warning.
constexpr double coarse = 1e-8;

void collect_plugins(const Problem& problem, std::vector<const Plugin*>& found) {
  found.push_back(problem.equation.plugin);
  for (const auto* direction : {&problem.time, &problem.space}) {
    if (*direction && (*direction)->basis.plugin != nullptr)
      found.insert(found.end(), {(*direction)->basis.plugin, (*direction)->map.plugin});
  }
  for (const auto& child : problem.children) collect_plugins(*child, found);
}

// The largest in each direction.
Value resolution_of(std::span<const Pursuit> pursuits) {
  std::array<int, 2> n{};
  std::size_t slabs = 1;
  for (const Pursuit& pursuit : pursuits) {
    for (std::size_t axis = 0; axis < 2; ++axis)
      n[axis] = std::max(n[axis], pursuit.solved().n[axis]);
    slabs = std::max(slabs, pursuit.system().slabs.size());
  }
  Value resolution = Value::table();
  if (n[0] > 0) resolution["time"] = n[0];
  if (n[1] > 0) resolution["space"] = n[1];
  if (slabs > 1) resolution["slabs"] = slabs;
  return resolution;
}

void describe_scalars(const Pursuit& pursuit, const Solution& solution, Value& summary) {
  const Part& part = solution.parts.front();
  const PrecisionScope scope(working_bits(solution.digits));
  for (std::size_t k = 0; k < part.scalar_names.size(); ++k) {
    Value components = Value::array();
    double error = 0;
    for (std::size_t c = 0; c < (solution.complex ? 2 : 1); ++c) {
      const std::size_t index = c * part.scalar_names.size() + k;
      components.push_back(number_value(
          c < part.components ? block_of<Big>(part.scalars, index, 1, 1).values[0] : Big(),
          solution.digits));
      if (c < part.components) error = std::hypot(error, pursuit.estimate().scalars[index]);
    }
    summary["scalars"][part.scalar_names[k]] =
        solution.complex ? components : components.items()[0];
    summary["scalar_errors"][part.scalar_names[k]] = error;
  }
}

Value describe_regularity(const Result& result) {
  Value regularity = Value::table();
  for (const Spectrum& spectrum : result.spectra) {
    const std::string prefix =
        result.solution.parts.size() > 1 ? result.solution.parts[spectrum.part].name + "/" : "";
    regularity[prefix + spectrum.field][spectrum.role == Role::time ? "time" : "space"] =
        spectrum.regularity.to_value();
  }
  return regularity;
}

Value describe_warnings(Task& task, const std::vector<Pursuit>& pursuits, const Value& probes) {
  Value warnings = Value::array();
  const auto worst =
      std::max_element(pursuits.begin(), pursuits.end(), [](const Pursuit& a, const Pursuit& b) {
        return a.estimate().overall() < b.estimate().overall();
      });
  if (worst != pursuits.end() && !worst->obstacle().empty()) {
    const std::string found =
        (pursuits.size() > 1 ? "in " + worst->system().problem->name + ", " : "") +
        "the estimated error is " + brief(worst->estimate().overall());
    if (worst->is_adaptive()) {
      warnings.push_back(found + ", short of the " + brief(task.accuracy.goal) +
                         " aimed for: " + worst->obstacle());
    } else if (worst->estimate().overall() > coarse) {
      warnings.push_back(found + ": " + worst->obstacle());
    }
    for (std::string& sentence : rough_inputs(task.problem))
      warnings.push_back(std::move(sentence));
  }
  const auto doubtful = [](const Value& probe) { return probe.find("warning") != nullptr; };
  if (const auto first = std::find_if(probes.items().begin(), probes.items().end(), doubtful);
      first != probes.items().end()) {
    const auto more = std::count_if(first + 1, probes.items().end(), doubtful);
    warnings.push_back("at the probe " + to_inline_toml(first->at("at")) +
                       (more > 0 ? " and " + std::to_string(more) + " more" : "") + ", " +
                       first->at("warning").text());
  }
  return warnings;
}

void rename_tables(Value& value, const std::vector<UsedTable>& tables,
                   std::vector<TableCopy>& copies) {
  for (Value& item : value.items()) rename_tables(item, tables, copies);
  const auto used = std::find_if(tables.begin(), tables.end(), [&](const UsedTable& table) {
    return value.find("column") != nullptr && value.at("file").text() == table.written;
  });
  if (used == tables.end()) return;
  auto copy = std::find_if(copies.begin(), copies.end(),
                           [&](const TableCopy& known) { return known.source == used->path; });
  if (copy == copies.end()) {
    // The copy lies beside the result's own files, whose names it must not take.
    std::string name = used->path.filename();
    const std::string extension = lower_case(used->path.extension().string());
    const bool plain = (extension == ".csv" || extension == ".tsv" || extension == ".txt" ||
                        extension == ".dat") &&
                       name[0] != '.';
    const auto taken = [&](const TableCopy& known) { return known.name == name; };
    while ((!plain && !name.starts_with("table-")) ||
           std::any_of(copies.begin(), copies.end(), taken))
      name.insert(0, "table-");
    copy = copies.insert(copies.end(), {used->path, name});
  }
  value["file"] = copy->name;
}

}  // namespace

std::vector<Plugin> plugins_used(const Problem& root, const std::vector<Pursuit>& pursuits) {
  std::vector<const Plugin*> found;
  collect_plugins(root, found);
  for (const Pursuit& pursuit : pursuits)
    found.insert(found.end(), pursuit.solved().solvers.begin(), pursuit.solved().solvers.end());
  std::vector<Plugin> plugins;
  for (auto plugin = found.begin(); plugin != found.end(); ++plugin) {
    if (std::find(found.begin(), plugin, *plugin) == plugin) plugins.push_back(**plugin);
  }
  return plugins;
}

Value describe_setup(const Task& task, const std::vector<Pursuit>& pursuits) {
  Value summary = Value::table({{"format", results_format}, {"version", SPINFINITY_VERSION}});
  if (const Value* title = task.settings.find("title")) summary["title"] = *title;
  Value plugins = Value::table({{"equation", task.problem.equation.name()}});
  std::size_t unknowns = 0;
  double bytes = 0;
  int digits = task.accuracy.first_digits();
  // Of several parts, the largest speaks for all.
  for (const Pursuit& pursuit : pursuits) {
    const Solved& solved = pursuit.solved();
    bytes += solved.bytes;
    digits = std::max(digits, solved.precision.digits);
    if (solved.unknowns <= unknowns) continue;
    unknowns = solved.unknowns;
    plugins["solver"] = solved.solver.name();
    const Problem& problem = *pursuit.system().problem;
    for (const auto& [prefix, direction] :
         {std::pair("time", &problem.time), std::pair("space", &problem.space)}) {
      if (!*direction) continue;
      plugins[prefix + std::string("_basis")] = (*direction)->basis.name();
      plugins[prefix + std::string("_map")] = (*direction)->map.name();
    }
  }
  summary["plugins"] = std::move(plugins);
  for (const Plugin& plugin : plugins_used(task.problem, pursuits))
    summary["plugin_versions"][plugin.name] = plugin.table->version;
  summary["resolution"] = resolution_of(pursuits);
  summary["unknowns"] = unknowns;
  summary["digits"] = digits;
  summary["tolerance"] = task.accuracy.is_required ? Value(task.accuracy.goal) : Value();
  summary["memory_bytes"] = std::llround(bytes);
  return summary;
}

void describe_findings(Task& task, const std::vector<Pursuit>& pursuits, Result& result) {
  Value& summary = result.summary;
  summary["scalars"] = Value::table();
  summary["scalar_errors"] = Value::table();
  if (!task.problem.fields.empty()) describe_scalars(pursuits.front(), result.solution, summary);
  summary["probes"] =
      task.probes.empty() ? Value::array() : Evaluator(result.solution).probes(task.probes);

  double constraint_max = 0;
  for (const ConstraintProfile& profile : result.constraints)
    constraint_max = std::max(constraint_max, largest(profile.residuals));
  summary["constraint_max"] = result.constraints.empty() ? Value() : Value(constraint_max);
  double error = 5 * storage_round_off(result.solution.digits);
  SolverRecord record;
  Value parts;
  for (const Pursuit& pursuit : pursuits) {
    const Solved& solved = pursuit.solved();
    error = std::max(error, pursuit.estimate().overall());
    record.iterations = std::max(record.iterations, solved.record.iterations);
    record.refinements = std::max(record.refinements, solved.record.refinements);
    const Problem& problem = *pursuit.system().problem;
    parts.push_back(Value::table({{"name", problem.name},
                                  {"equation", problem.equation.name()},
                                  {"sets", problem.sets},
                                  {"resolution", resolution_of({&pursuit, 1})},
                                  {"solver", solved.solver.name()},
                                  {"error_estimate", pursuit.estimate().overall()}}));
  }
  summary["error_estimate"] = error;
  summary["regularity"] = describe_regularity(result);
  summary["solver"] =
      Value::table({{"iterations", record.iterations}, {"refinements", record.refinements}});
  if (parts.size() > (task.problem.fields.empty() ? 0 : 1)) summary["parts"] = std::move(parts);
  Value warnings = describe_warnings(task, pursuits, summary.at("probes"));
  summary["warnings"] = std::move(warnings);
}

Value resolved_settings(const Task& task, const std::vector<Pursuit>& pursuits, bool pinned,
                        std::vector<TableCopy>& copies) {
  Value settings = task.settings;
  rename_tables(settings, task.tables, copies);
  // Parts choose for themselves, and choose the same again.
  if (pursuits.size() != 1 || task.problem.fields.empty()) return settings;
  const Solved& solved = pursuits.front().solved();
  for (const auto& [section, n] :
       {std::pair("time", solved.n[0]), std::pair("space", solved.n[1])}) {
    if (n == 0) continue;
    settings[section]["n"] = n;
    if (!pinned &&
        !(section == std::string("time") ? task.problem.time : task.problem.space)->n_is_fixed)
      settings[section].erase("n");
  }
  // Where slabs took different solvers, only "auto" would take the same again.
  if (!solved.solver_changed && (pinned || !pursuits.front().is_adaptive()))
    settings["solver"] = solved.solver.options;
  if (pinned) {
    settings["accuracy"]["digits"] = solved.precision.digits;
    settings["accuracy"]["extended"] = solved.precision.extended;
  }
  return settings;
}

}  // namespace spinfinity
