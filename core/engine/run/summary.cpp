#include "engine/run/summary.hpp"

#include <algorithm>

#include "engine/solution/evaluator.hpp"
#include "engine/solution/numbers.hpp"

namespace spinfinity {
namespace {

void collect_plugins(const Model& model, std::vector<const Plugin*>& found) {
  found.push_back(model.equation.plugin);
  for (const Axis& axis : model.axes) {
    if (axis.basis.plugin != nullptr) found.push_back(axis.basis.plugin);
    for (const Choice& map : axis.maps) found.push_back(map.plugin);
  }
  for (const Model& child : model.children) collect_plugins(child, found);
}

// The largest along each axis. `shown` has, for each solve, the part that stands in for its mesh.
Value resolution_of(std::span<const AdaptiveSolve> solves, std::span<const Part> shown = {}) {
  Resolution n{};
  Extents intervals = one_point;
  PerAxis<const Axis*> axes{};
  for (std::size_t k = 0; k < solves.size(); ++k) {
    const Part* merged = shown.empty() ? nullptr : shown[k].merged.get();
    const Extents mesh = merged != nullptr ? merged->mesh : solves[k].system().mesh.extents();
    for (const Axis& axis : solves[k].model().axes) {
      int own = solves[k].expansion().n[axis.index];
      if (merged != nullptr) {
        const std::size_t nodes =
            merged->cells[0].axes[&axis - solves[k].model().axes.data()].nodes.size();
        own += static_cast<int>(nodes) -
               static_cast<int>(solves[k].expansion().layout.extents[axis.index]);
      }
      axes[axis.index] = &axis;
      n[axis.index] = std::max(n[axis.index], own);
      intervals[axis.index] = std::max(intervals[axis.index], mesh[axis.index]);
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

void add_scalars(const Solution& solution, Value& summary) {
  const Part& part = solution.parts.front();
  const PrecisionScope scope(working_bits(solution.digits));
  for (std::size_t k = 0; k < part.scalar_names.size(); ++k) {
    Value components = Value::array();
    long double error = 0;
    for (std::size_t c = 0; c < (solution.complex ? 2 : 1); ++c) {
      const std::size_t index = c * part.scalar_names.size() + k;
      components.push_back(number_value(
          c < part.components ? read_number<Big>(part.scalars, index) : Big(), solution.digits));
      if (c < part.components) error = std::hypot(error, part.scalar_errors[index]);
    }
    summary["scalars"][part.scalar_names[k]] =
        solution.complex ? components : components.items()[0];
    summary["scalar_errors"][part.scalar_names[k]] = error_value(error);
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

// Of several data sets, the largest of each.
Value field_errors_of(const std::vector<AdaptiveSolve>& solves) {
  Value errors = Value::table();
  for (const AdaptiveSolve& solve : solves) {
    const Model& model = solve.model();
    const Estimate& estimate = solve.estimate();
    for (std::size_t f = 0; f < model.fields.size(); ++f) {
      if (!solve.system().measured[f]) continue;
      double absolute = 0;
      double size = 0;
      for (std::size_t k = f; k < estimate.field_sizes.size(); k += model.fields.size()) {
        absolute = std::max(absolute, estimate.field_errors[k]);
        size = std::max(size, estimate.field_sizes[k]);
      }
      errors[(solves.size() > 1 ? model.name + "/" : "") + model.fields[f].name] =
          Value::table({{"absolute", std::ldexp(absolute, solve.system().scales.common)},
                        {"relative", absolute < size ? Value(absolute / size) : Value()}});
    }
  }
  return errors;
}

// Null for a linear problem. Of several parts, the solves follow each other.
Value newton_of(const std::vector<AdaptiveSolve>& solves) {
  std::size_t steps = 0;
  Value list = Value::array();
  for (const AdaptiveSolve& solve : solves) {
    for (const auto& [n, record] : solve.newton()) {
      Value resolution = Value::table();
      for (const Axis& axis : solve.model().axes) entry_for(resolution, axis.key) = n[axis.index];
      steps += record.steps;
      list.push_back(Value::table(
          {{"resolution", resolution},
           {"steps", record.steps},
           {"corrections", Value::array({record.corrections.begin(), record.corrections.end()})}}));
    }
  }
  return steps > 0 ? Value::table({{"steps", steps}, {"solves", list}}) : Value();
}

// The solve counts its coefficients once. The result's file is built in memory, with the values at
// the nodes and on a grid, and above 16 digits with text. The factors are fitted to measured peaks.
double stored_bytes(const AdaptiveSolve& solve) {
  constexpr double for_each_cell = 4000;
  const Expansion& expansion = solve.expansion();
  const int digits = expansion.precision.digits;
  const double for_each_number = 5 * sizeof(double) + (digits > 16 ? 120 + 3.6 * digits : 0);
  return static_cast<double>(point_count(solve.system().mesh.extents())) *
         (for_each_cell + for_each_number * static_cast<double>(expansion.layout.size()));
}

}  // namespace

Value& entry_for(Value& table, const std::string& key) {
  const std::size_t dot = key.find('.');
  return dot == std::string::npos ? table[key] : table[key.substr(0, dot)][key.substr(dot + 1)];
}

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
    bytes += expansion.solver.bytes + stored_bytes(solve);
    digits = std::max(digits, expansion.precision.digits);
    if (expansion.solver.unknowns <= unknowns) continue;
    unknowns = expansion.solver.unknowns;
    plugins["solver"] = expansion.solver.last.name();
    add_grid_plugins(solve.model(), plugins);
  }
  summary["plugins"] = std::move(plugins);
  for (const Plugin& plugin : plugins_used(task.model, solves))
    summary["plugin_versions"][plugin.name] = plugin.table->version;
  summary["resolution"] = resolution_of(solves, solution.parts);
  summary["cells"] = resolution_of(solves);
  summary["unknowns"] = unknowns;
  summary["digits"] = digits;
  summary["tolerance"] = task.accuracy.is_required ? Value(task.accuracy.goal) : Value();
  summary["memory_bytes"] = std::llround(bytes);
  return summary;
}

void add_findings(const Task& task, const std::vector<AdaptiveSolve>& solves, const Result& result,
                  Value probes, Value& summary) {
  summary["scalars"] = Value::table();
  summary["scalar_errors"] = Value::table();
  if (!task.model.fields.empty()) add_scalars(result.solution, summary);
  summary["probes"] = std::move(probes);

  double constraint_max = 0;
  for (const ConstraintProfile& profile : result.constraints)
    constraint_max = std::max(constraint_max, largest(profile.residuals));
  summary["constraint_max"] = result.constraints.empty() ? Value() : Value(constraint_max);
  double error = 5 * storage_round_off(result.solution.digits);
  SolverRecord record;
  Value parts;
  for (const AdaptiveSolve& solve : solves) {
    const Expansion& expansion = solve.expansion();
    if (!solve.model().weight) error = std::max(error, solve.estimate().overall());
    record.iterations = std::max(record.iterations, expansion.solver.record.iterations);
    record.refinements = std::max(record.refinements, expansion.solver.record.refinements);
    const Model& model = solve.model();
    parts.push_back(Value::table(
        {{"name", model.name},
         {"equation", model.equation.name()},
         {"sets", model.sets},
         {"resolution",
          resolution_of({&solve, 1}, {&result.solution.parts[&solve - solves.data()], 1})},
         {"solver", expansion.solver.last.name()},
         {"error_estimate", solve.estimate().overall()}}));
  }
  summary["error_estimate"] = task.accuracy.is_estimated ? Value(error) : Value();
  summary["field_errors"] = task.accuracy.is_estimated ? field_errors_of(solves) : Value();
  summary["regularity"] = regularity_of(result);
  summary["solver"] =
      Value::table({{"iterations", record.iterations}, {"refinements", record.refinements}});
  if (Value newton = newton_of(solves); !newton.is_null()) summary["newton"] = std::move(newton);
  if (parts.size() > (task.model.fields.empty() ? 0 : 1)) summary["parts"] = std::move(parts);
}

}  // namespace spinfinity
