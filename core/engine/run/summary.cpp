#include "engine/run/summary.hpp"

#include <algorithm>

#include "engine/accuracy/inputs.hpp"
#include "engine/solution/evaluator.hpp"
#include "engine/solution/numbers.hpp"
#include "foundation/support/text.hpp"
#include "input/settings/toml.hpp"

namespace spinfinity {
namespace {

// On a grid that the user chose, an error above this is worth a warning.
constexpr double coarse = 1e-8;

void collect_plugins(const Model& model, std::vector<const Plugin*>& found) {
  found.push_back(model.equation.plugin);
  for (const Axis& axis : model.axes) {
    if (axis.basis.plugin != nullptr) found.push_back(axis.basis.plugin);
    for (const Choice& map : axis.maps) found.push_back(map.plugin);
  }
  for (const Model& child : model.children) collect_plugins(child, found);
}

// Follows an axis's key, such as "space.x".
Value& entry_for(Value& table, const std::string& key) {
  const std::size_t dot = key.find('.');
  return dot == std::string::npos ? table[key] : table[key.substr(0, dot)][key.substr(dot + 1)];
}

// The largest along each axis.
Value resolution_of(std::span<const AdaptiveSolve> solves) {
  Resolution n{};
  Extents intervals = one_point;
  PerAxis<const Axis*> axes{};
  for (const AdaptiveSolve& solve : solves) {
    for (const Axis& axis : solve.model().axes) {
      axes[axis.index] = &axis;
      n[axis.index] = std::max(n[axis.index], solve.expansion().n[axis.index]);
      intervals[axis.index] =
          std::max(intervals[axis.index], solve.system().mesh.intervals[axis.index].size());
    }
  }
  Value resolution = Value::table();
  for (const Axis* axis : axes) {
    if (axis != nullptr) entry_for(resolution, axis->key) = n[axis->index];
  }
  for (const Axis* axis : axes) {
    if (axis == nullptr || intervals[axis->index] == 1) continue;
    const std::size_t dot = std::min(axis->key.find('.'), axis->key.size());
    entry_for(resolution, axis->breaks_key() + axis->key.substr(dot)) = intervals[axis->index];
  }
  return resolution;
}

void add_grid_plugins(const Model& model, Value& plugins) {
  for (const Axis& axis : model.axes) {
    const std::size_t dot = std::min(axis.key.find('.'), axis.key.size());
    const auto entry = [&](const char* suffix) -> Value& {
      return entry_for(plugins, axis.key.substr(0, dot) + suffix + axis.key.substr(dot));
    };
    entry("_basis") = axis.basis.name();
    entry("_map") = axis.map_names();
  }
}

void add_scalars(const AdaptiveSolve& solve, const Solution& solution, Value& summary) {
  const Part& part = solution.parts.front();
  const PrecisionScope scope(working_bits(solution.digits));
  for (std::size_t k = 0; k < part.scalar_names.size(); ++k) {
    Value components = Value::array();
    double error = 0;
    for (std::size_t c = 0; c < (solution.complex ? 2 : 1); ++c) {
      const std::size_t index = c * part.scalar_names.size() + k;
      components.push_back(number_value(
          c < part.components ? read_number<Big>(part.scalars, index) : Big(), solution.digits));
      if (c < part.components) error = std::hypot(error, solve.estimate().scalars[index]);
    }
    summary["scalars"][part.scalar_names[k]] =
        solution.complex ? components : components.items()[0];
    summary["scalar_errors"][part.scalar_names[k]] = error;
  }
}

Value regularity_of(const Result& result) {
  Value regularity = Value::table();
  for (const Spectrum& spectrum : result.spectra) {
    const std::string prefix =
        result.solution.parts.size() > 1 ? result.solution.parts[spectrum.part].name + "/" : "";
    entry_for(regularity[prefix + spectrum.field], spectrum.axis) = spectrum.regularity.to_value();
  }
  return regularity;
}

Value warnings_of(const Task& task, const std::vector<AdaptiveSolve>& solves, const Value& probes) {
  Value warnings = Value::array();
  const auto worst = std::max_element(solves.begin(), solves.end(),
                                      [](const AdaptiveSolve& a, const AdaptiveSolve& b) {
                                        return a.estimate().overall() < b.estimate().overall();
                                      });
  if (worst != solves.end() && !worst->obstacle().empty()) {
    const std::string found = (solves.size() > 1 ? "in " + worst->model().name + ", " : "") +
                              "the estimated error is " + brief(worst->estimate().overall());
    if (worst->is_adaptive()) {
      warnings.push_back(found + ", short of the " + brief(task.accuracy.goal) +
                         " aimed for: " + worst->obstacle());
    } else if (worst->estimate().overall() > coarse) {
      warnings.push_back(found + ": " + worst->obstacle());
    }
    for (std::string& sentence : rough_inputs(task.model)) warnings.push_back(std::move(sentence));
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

}  // namespace

std::vector<Plugin> plugins_used(const Model& root, const std::vector<AdaptiveSolve>& solves) {
  std::vector<const Plugin*> found;
  collect_plugins(root, found);
  for (const AdaptiveSolve& solve : solves)
    found.insert(found.end(), solve.expansion().solver.plugins.begin(),
                 solve.expansion().solver.plugins.end());
  std::vector<Plugin> plugins;
  for (auto plugin = found.begin(); plugin != found.end(); ++plugin) {
    if (std::find(found.begin(), plugin, *plugin) == plugin) plugins.push_back(**plugin);
  }
  return plugins;
}

Value summary_of_setup(const Task& task, const std::vector<AdaptiveSolve>& solves,
                       const Solution& solution) {
  Value summary = Value::table({{"format", format_of(solution)}, {"version", SPINFINITY_VERSION}});
  if (const Value* title = task.settings.find("title")) summary["title"] = *title;
  Value plugins = Value::table({{"equation", task.model.equation.name()}});
  std::size_t unknowns = 0;
  double bytes = 0;
  int digits = task.accuracy.first_digits();
  // Of several parts, the largest speaks for all.
  for (const AdaptiveSolve& solve : solves) {
    const Expansion& expansion = solve.expansion();
    bytes += expansion.solver.bytes;
    digits = std::max(digits, expansion.precision.digits);
    if (expansion.solver.unknowns <= unknowns) continue;
    unknowns = expansion.solver.unknowns;
    plugins["solver"] = expansion.solver.last.name();
    add_grid_plugins(solve.model(), plugins);
  }
  summary["plugins"] = std::move(plugins);
  for (const Plugin& plugin : plugins_used(task.model, solves))
    summary["plugin_versions"][plugin.name] = plugin.table->version;
  summary["resolution"] = resolution_of(solves);
  summary["unknowns"] = unknowns;
  summary["digits"] = digits;
  summary["tolerance"] = task.accuracy.is_required ? Value(task.accuracy.goal) : Value();
  summary["memory_bytes"] = std::llround(bytes);
  return summary;
}

void add_findings(const Task& task, const std::vector<AdaptiveSolve>& solves, Result& result) {
  Value& summary = result.summary;
  summary["scalars"] = Value::table();
  summary["scalar_errors"] = Value::table();
  if (!task.model.fields.empty()) add_scalars(solves.front(), result.solution, summary);
  summary["probes"] =
      task.probes.empty() ? Value::array() : Evaluator(result.solution).probes(task.probes);

  double constraint_max = 0;
  for (const ConstraintProfile& profile : result.constraints)
    constraint_max = std::max(constraint_max, largest(profile.residuals));
  summary["constraint_max"] = result.constraints.empty() ? Value() : Value(constraint_max);
  double error = 5 * storage_round_off(result.solution.digits);
  SolverRecord record;
  Value parts;
  for (const AdaptiveSolve& solve : solves) {
    const Expansion& expansion = solve.expansion();
    error = std::max(error, solve.estimate().overall());
    record.iterations = std::max(record.iterations, expansion.solver.record.iterations);
    record.refinements = std::max(record.refinements, expansion.solver.record.refinements);
    const Model& model = solve.model();
    parts.push_back(Value::table({{"name", model.name},
                                  {"equation", model.equation.name()},
                                  {"sets", model.sets},
                                  {"resolution", resolution_of({&solve, 1})},
                                  {"solver", expansion.solver.last.name()},
                                  {"error_estimate", solve.estimate().overall()}}));
  }
  summary["error_estimate"] = error;
  summary["regularity"] = regularity_of(result);
  summary["solver"] =
      Value::table({{"iterations", record.iterations}, {"refinements", record.refinements}});
  if (parts.size() > (task.model.fields.empty() ? 0 : 1)) summary["parts"] = std::move(parts);
  Value warnings = warnings_of(task, solves, summary.at("probes"));
  summary["warnings"] = std::move(warnings);
}

}  // namespace spinfinity
