#include "engine/accuracy/singularity.hpp"

#include <algorithm>

#include "engine/accuracy/layers.hpp"
#include "foundation/support/limits.hpp"

namespace spinfinity {
namespace {

constexpr double settled = 2, growing = 4;
constexpr int most_steps = 6, steps_of_growth = 4, most_n = 250;
constexpr double most_seconds = 2;

// Infinite if no precision within reason can factor the operator.
double response_of(const Method& method, Request& request, const Resources& resources) {
  try {
    return method.solve(request, resources).response;
  } catch (const IllConditioned&) {
    if (request.precision.spare_bits > 0) return HUGE_VAL;
    request.precision.spare_bits = 256;
    return response_of(method, request, resources);
  }
}

// Enough to begin to resolve the waves of a problem in one coordinate; 0 if that would be costly.
int n_for_the_waves(const System& system) {
  const std::size_t count = system.mesh.intervals[first_space_axis].size();
  double phase = 0;
  for (std::size_t k = 0; system.model->axes.size() == 1 && count <= 8 && k < count; ++k)
    phase = std::max(phase, phase_across(system, first_space_axis, k));
  return phase > 10 && phase < 400 ? static_cast<int>(0.6 * phase) + 8 : 0;
}

}  // namespace

void require_one_solution(const System& system, const Method& method, Request finer,
                          std::array<double, 2> responses, const Resources& resources) {
  finer.take_cell = [](const Expansion& /*shape*/, const Numbers& /*cell*/) {};
  finer.most_sets = 1;
  finer.solver.most_seconds = most_seconds;
  int growths = 0;
  try {
    // A null vector may oscillate faster than the solution, and so than either grid can show.
    if (const int n = n_for_the_waves(system); n > finer.n[first_space_axis]) {
      for (double& response : responses) {
        finer.n[first_space_axis] = std::max(n, finer.n[first_space_axis] * 5 / 4);
        response = response_of(method, finer, resources);
      }
      if (std::isinf(responses[0])) responses[0] = 1;
    }
    for (int step = 0; step < most_steps && growths < steps_of_growth; ++step) {
      const double ratio = responses[1] / responses[0];
      if (!(ratio > settled || ratio < 1 / settled)) return;
      growths = ratio > growing ? growths + 1 : 0;
      if (std::isinf(ratio)) growths = steps_of_growth;
      if (growths == steps_of_growth) break;
      if (growths == 0 && step > 0) return;
      if (std::ranges::max(finer.n) > most_n) throw TooCostly{};
      for (int& n : finer.n) n = n > 0 ? std::min(n + n / 2 + 2, limits::resolution) : 0;
      finer.precision.digits += 8;
      responses = {responses[1], response_of(method, finer, resources)};
    }
  } catch (const TooCostly&) {
    growths += growths > 0 ? steps_of_growth - 1 : 0;
  }
  if (growths < steps_of_growth) return;
  throw Error(Status::numerical,
              "the problem is singular: with all sources and boundary values set to zero it still "
              "has a solution other than zero, so it has many solutions or none. If it is only "
              "close to that, raise accuracy.digits");
}

}  // namespace spinfinity
