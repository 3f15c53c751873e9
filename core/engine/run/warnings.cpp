#include "engine/run/warnings.hpp"

#include <algorithm>

#include "engine/accuracy/inputs.hpp"
#include "foundation/support/text.hpp"
#include "input/settings/toml.hpp"

namespace spinfinity {
namespace {

// "t from 0 to 0.001", for each range of slabs that the estimate leaves out.
std::vector<std::string> times_left_out(const System& system) {
  const std::vector<Interval>& slabs = system.mesh.intervals[time_axis];
  const auto text = [&](Expr time) { return shortest(constant_value<double>(system.graph, time)); };
  std::vector<std::string> ranges;
  for (std::size_t slab = 0; slab < slabs.size(); ++slab) {
    if (!system.is_left_out[slab]) continue;
    const Expr start = slabs[slab].start;
    while (slab + 1 < slabs.size() && system.is_left_out[slab + 1]) ++slab;
    ranges.push_back(system.model->time()->name + " from " + text(start) + " to " +
                     text(slabs[slab].end));
  }
  return ranges;
}

void warn_of_corners(const System& system, Value& warnings) {
  const std::vector<std::string> ranges = times_left_out(system);
  for (const Corner& corner : system.corners) {
    warnings.push_back(corner.sentence + (ranges.empty() ? "; the error estimate leaves nothing out"
                                                         : "; the error estimate leaves out " +
                                                               join(ranges, " and ")));
  }
}

void warn_of_small_fields(const AdaptiveSolve& solve, Value& warnings) {
  const Estimate& estimate = solve.estimate();
  for (std::size_t f = 0; solve.model().sets == 1 && f < estimate.field_sizes.size(); ++f) {
    const double own = estimate.field_errors[f] / estimate.field_sizes[f];
    if (own < no_digit_right && own > std::max({coarse_grid_error, 1e3 * estimate.overall(),
                                                1e3 * solve.goal().accuracy.goal}))
      warnings.push_back(solve.model().fields[f].name +
                         " is small beside the other fields, and its error relative to itself is " +
                         brief(own));
  }
}

void warn_of_inherited_error(const Task& task, const AdaptiveSolve& solve, Value& warnings) {
  const double inherited = task.model.inherited_error;
  const bool has_goal = task.accuracy.is_required || solve.goal().is_adaptive();
  const double goal = has_goal ? task.accuracy.goal : coarse_grid_error;
  // A run without an estimate has at least the error that it inherits.
  const double total = std::fmax(solve.estimate().overall(), inherited);
  const bool is_the_cause = inherited > goal || total - inherited <= goal;
  if (!(inherited > 0 && total > goal && is_the_cause)) return;
  warnings.push_back(
      std::string(task.accuracy.is_required ? "this run meets the tolerance, but with" : "with") +
      " the error of the solution that it restarts from the estimate is " + brief(total));
}

}  // namespace

Value warnings_of(const Task& task, const std::vector<AdaptiveSolve>& solves, const Value& probes) {
  Value warnings = Value::array({task.model.warnings.begin(), task.model.warnings.end()});
  const auto worst = std::ranges::max_element(solves, {}, [](const AdaptiveSolve& solve) {
    return solve.model().weight ? 0 : solve.estimate().overall();
  });
  if (worst != solves.end() && !worst->model().weight && !worst->obstacle().empty()) {
    const std::string found = (solves.size() > 1 ? "in " + worst->model().name + ", " : "") +
                              "the estimated error is " + brief(worst->estimate().overall());
    if (worst->goal().is_adaptive()) {
      warnings.push_back(found + ", short of the " + brief(task.accuracy.goal) +
                         " aimed for: " + worst->obstacle());
    } else if (worst->estimate().overall() > coarse_grid_error) {
      warnings.push_back(found + ": " + worst->obstacle());
    }
    if (worst->goal().is_adaptive() || worst->estimate().overall() > coarse_grid_error) {
      for (std::string& sentence : mild_corners(worst->stated()))
        warnings.push_back(std::move(sentence));
    }
    for (std::string& sentence : rough_formulas(task.model))
      warnings.push_back(std::move(sentence));
  }
  if (worst != solves.end()) {
    warn_of_inherited_error(task, *worst, warnings);
    warn_of_corners(worst->system(), warnings);
    warn_of_small_fields(*worst, warnings);
  }
  const auto doubtful = [](const Value& probe) { return probe.find("warning") != nullptr; };
  if (const auto first = std::ranges::find_if(probes.items(), doubtful);
      first != probes.items().end()) {
    const auto more = std::count_if(first + 1, probes.items().end(), doubtful);
    warnings.push_back("at the probe " + to_inline_toml(first->at("at")) +
                       (more > 0 ? " and " + std::to_string(more) + " more" : "") + ", " +
                       first->at("warning").text());
  }
  return warnings;
}

}  // namespace spinfinity
