#include "engine/accuracy/goal.hpp"

#include <algorithm>

#include "engine/accuracy/error_estimate.hpp"
#include "engine/accuracy/inputs.hpp"
#include "foundation/support/limits.hpp"

namespace spinfinity {
namespace {

constexpr Effort by_default{.n = 512, .points_in_a_cell = 7e4, .values = 3e6, .solver_seconds = 3};
constexpr Effort for_a_tolerance{
    .n = 2048, .points_in_a_cell = 3e5, .values = 2e7, .solver_seconds = 30};

std::function<bool()> asked_once(std::function<bool()> question) {
  return [question = std::move(question), answer = std::optional<bool>()]() mutable {
    if (!answer) answer = question();
    return *answer;
  };
}

}  // namespace

double Goal::reachable() const {
  return std::max({accuracy.goal, 2 * input_error,
                   10 * storage_round_off(accuracy.digits.value_or(limits::digits))});
}

// The error is up to some ten times the last coefficients, and the estimate twice the error.
double Goal::tail_target() const { return reachable() / (accuracy.is_required ? 20 : 40); }

double Goal::enough_residual() const {
  return residual_for(accuracy.goal, max_axes - std::ranges::count(first_n, 0));
}

bool Goal::is_on_a_line() const { return std::ranges::count(first_n, 0) + 1 == max_axes; }

const Effort& Goal::effort() const { return accuracy.is_required ? for_a_tolerance : by_default; }

Goal goal_for(const System& system, const Accuracy& accuracy) {
  const Model& model = *system.model;
  Goal goal{
      .accuracy = accuracy,
      .input_error = model.input_error,
      .is_mapped = model.crowds_the_end(),
      .has_slabs = system.mesh.slabs.size() > 1,
      .has_cheap_slabs = system.is_autonomous && system.form.scalars == 0 && !model.space().empty(),
      .has_any_solver = is_automatic(model.solver),
      .may_be_rough = asked_once([&system] { return may_be_rough(system); }),
      .degenerates = asked_once([&system] { return system.degenerates_at_the_end(); })};
  for (const Axis& axis : model.axes) {
    goal.first_n[axis.index] = axis.n;
    goal.free[axis.index] = !axis.n_is_fixed;
    goal.may_split[axis.index] = axis.may_split;
    goal.keys[axis.index] = axis.key;
    if (!accuracy.is_estimated && !axis.n_is_fixed) {
      refuse(accuracy.origin, "the engine chooses a grid by its error estimate, so set " +
                                  axis.key + ".n or remove this key");
    }
  }
  return goal;
}

}  // namespace spinfinity
