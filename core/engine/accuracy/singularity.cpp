#include "engine/accuracy/singularity.hpp"

#include "foundation/support/limits.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

constexpr double settled = 2, growing = 4;
constexpr int most_steps = 6, steps_of_growth = 4;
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

}  // namespace

void require_one_solution(const Method& method, Request finer, std::array<double, 2> responses,
                          const Resources& resources) {
  finer.take_cell = [](const Expansion& /*shape*/, const Numbers& /*cell*/) {};
  finer.most_sets = 1;
  finer.solver.most_seconds = most_seconds;
  int growths = 0;
  try {
    for (int step = 0; step < most_steps && growths < steps_of_growth; ++step) {
      const double ratio = responses[1] / responses[0];
      if (!(ratio > settled || ratio < 1 / settled)) return;
      growths = ratio > growing ? growths + 1 : 0;
      if (std::isinf(ratio)) growths = steps_of_growth;
      if (growths == steps_of_growth) break;
      for (int& n : finer.n) n = n > 0 ? std::min(n + n / 2 + 2, limits::resolution) : 0;
      finer.precision.digits += 8;
      responses = {responses[1], response_of(method, finer, resources)};
    }
  } catch (const TooCostly&) {
    growths += 2;
  }
  if (growths < steps_of_growth) return;
  throw Error(Status::numerical,
              "the problem is singular: a solution of the equations without their sources meets "
              "the boundary rows without theirs, so there is no one solution. If it is only close "
              "to that, raise accuracy.digits");
}

}  // namespace spinfinity
