#include "engine/run/spectrum_run.hpp"

#include "engine/run/mode_packaging.hpp"
#include "engine/run/resolved_settings.hpp"
#include "engine/run/summary.hpp"
#include "engine/run/warnings.hpp"
#include "engine/solution/evaluator.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

Value summary_of_grid(const Task& task, const Eigenproblem& problem, const Resolution& n,
                      int digits) {
  Value summary = summary_of_setup(task, {}, {});
  const Extents mesh = problem.system.mesh.extents();
  std::size_t unknowns = problem.model.fields.size();
  for (const Axis& axis : problem.model.space()) {
    const std::string name = axis.key.substr(std::min(axis.key.find('.'), axis.key.size()));
    entry_for(summary["resolution"], "space" + name) = n[axis.index];
    if (mesh[axis.index] > 1) entry_for(summary["resolution"], "domains" + name) = mesh[axis.index];
    entry_for(summary["plugins"], "space_map" + name) = axis.map_names();
    unknowns *= mesh[axis.index] * (n[axis.index] + 1);
  }
  summary["plugins"]["solver"] = "inverse iteration";
  summary["cells"] = Value(summary.at("resolution"));
  summary["unknowns"] = unknowns;
  summary["digits"] = digits;
  // An estimate from the bandwidth of the matrices that are kept.
  const std::size_t bandwidth = 100 * unknowns / mesh[first_space_axis] / (n[first_space_axis] + 1);
  summary["memory_bytes"] =
      unknowns * std::min(bandwidth, 8 * unknowns) * static_cast<std::size_t>(digits);
  return summary;
}

bool move_to_given_grid(Eigenproblem& problem, std::vector<FoundMode>& modes,
                        const Monitor& monitor) {
  const auto is_fixed = [](const Axis& axis) { return axis.n_is_fixed; };
  const auto fixed = std::ranges::find_if(problem.model.axes, is_fixed);
  if (fixed == problem.model.axes.end()) return false;
  for (FoundMode& found : modes) {
    Resolution n = found.mode.pair.n;
    for (const Axis& axis : problem.model.axes)
      n[axis.index] = axis.n_is_fixed && n[axis.index] > 0 ? axis.n : n[axis.index];
    ModeGoal goal = found.goal;
    for (const FoundMode& other : std::span(modes.data(), &found)) {
      if (other.number == found.number &&
          std::abs(other.value - found.value) < other.error + 1e-6 * goal.gap)
        goal.known.push_back(&other.mode.pair.u);
    }
    std::optional<Mode> mode = on_given_grid(problem.sheet(found.is_on_conjugate_sheet).pencils,
                                             found.mode, n, goal, monitor);
    if (!mode) {
      throw Error(Status::numerical, fixed->settings.at("n").origin,
                  "this grid is too coarse to have eigenvalue " +
                      std::to_string(&found - modes.data()) + "; raise n, or leave it out");
    }
    found.mode = std::move(*mode);
    found.error = found.mode.error;
  }
  return true;
}

Value warnings_for_modes(const Task& task, const Solution& solution, double error, bool is_given) {
  Value warnings = Value::array({task.model.warnings.begin(), task.model.warnings.end()});
  const Accuracy& accuracy = task.accuracy;
  const std::string cause =
      is_given ? "the grid that was given is too coarse"
      : task.model.input_error > 1e-15 && error < 1e6 * task.model.input_error
          ? "a table or a plugin's function is no more accurate"
      : error < 10 * storage_round_off(solution.digits)
          ? "accuracy.digits is too low"
          : "an eigenfunction is not smooth enough; a space.map or a break may help";
  if (error > accuracy.goal && accuracy.is_required) {
    throw Error(Status::numerical, accuracy.origin,
                "the tolerance " + brief(accuracy.goal) +
                    " was not reached: the estimated error is " + brief(error) +
                    ". What limits it: " + cause);
  }
  if (error > std::max(accuracy.goal, is_given ? coarse_grid_error : 0))
    warnings.push_back("the estimated error is " + brief(error) + ": " + cause);
  if (!is_automatic(task.model.solver)) warnings.push_back("a spectrum uses no solver plugin");
  return warnings;
}

// Each eigenvalue has its own n, which a repeated run finds again, so none is stored.
Value settings_of_spectrum(const Task& task, std::vector<TableCopy>& copies) {
  Value settings = resolved_settings(task, {}, false, copies);
  for (const Axis& axis : task.model.axes) {
    if (!axis.n_is_fixed) settings_of(axis, settings).erase("n");
    if (axis.may_split && axis.breaks.empty()) settings_of(axis, settings).erase(axis.breaks_key());
  }
  return settings;
}

// An evolution's run file has probes with a time, which an eigenfunction has no use for.
std::vector<Value> timeless_probes(const Task& task) {
  std::vector<Value> probes = task.probes;
  for (Value& probe : probes) {
    if (task.model.time() != nullptr && !task.model.space().empty())
      probe.erase(task.model.time()->name);
  }
  return probes;
}

}  // namespace

Result run_spectrum(const Task& task, const Monitor& monitor) {
  Eigenproblem problem(task);
  const int digits = task.accuracy.first_digits();
  const double goal =
      std::max({task.accuracy.goal / 4, task.model.input_error, storage_round_off(digits)});
  std::vector<FoundMode> modes =
      find_modes(problem, task.spectrum->count, goal, task.accuracy.is_required, monitor);
  const bool is_given = move_to_given_grid(problem, modes, monitor);

  const PrecisionScope scope(working_bits(digits));
  Result result;
  result.solution = solution_of_modes(problem, modes, digits);
  const Part& part = result.solution.parts[0];
  Resolution n{};
  double error = 0;
  for (std::size_t k = 0; k < modes.size(); ++k) {
    for (std::size_t axis = 0; axis < max_axes; ++axis)
      n[axis] = std::max(n[axis], modes[k].mode.pair.n[axis]);
    error = std::max(
        error, static_cast<double>(part.scalar_errors[k * part.components]) / modes[k].mode.size);
  }
  Value& summary = result.summary = summary_of_grid(task, problem, n, digits);
  summary["format"] = format_of(result.solution);
  summary["eigenvalues"] = list_of_eigenvalues(problem.model, result.solution);
  for (const char* key : {"scalars", "scalar_errors", "field_errors", "regularity"})
    summary[key] = Value::table();
  summary["probes"] = task.probes.empty()
                          ? Value::array()
                          : Evaluator(result.solution).probes(timeless_probes(task));
  summary["constraint_max"] = Value();
  summary["error_estimate"] = error;
  summary["solver"] = Value::table({{"iterations", 1}, {"refinements", 0}});
  summary["warnings"] = warnings_for_modes(task, result.solution, error, is_given);
  result.settings = settings_of_spectrum(task, result.tables);
  result.plugins = plugins_used(task.model, {});
  return result;
}

Plan plan_spectrum(const Task& task) {
  Eigenproblem problem(task);
  const Resolution n = first_survey(problem, task.spectrum->count);
  problem.sheet(false).pencils.first.operator()<double>(n);
  Plan plan{{},
            summary_of_grid(task, problem, n, task.accuracy.first_digits()),
            plugins_used(task.model, {})};
  plan.settings = settings_of_spectrum(task, plan.tables);
  return plan;
}

}  // namespace spinfinity
