#include "engine/run/cancellation.hpp"

#include <algorithm>

#include "engine/solution/evaluator.hpp"

namespace spinfinity {

double error_after_cancelling(const AdaptiveSolve& solve, const Solution& solution) {
  constexpr std::size_t samples = 24;
  constexpr double harmless_loss = 1e3;
  const Model& model = solve.model();
  const std::size_t count = model.outputs.size() - model.derived;
  const auto is_a_field = [&](const Named& output) {
    return model.graph[output.value].op == Op::symbol;
  };
  if (std::ranges::any_of(std::span(model.outputs).first(count), is_a_field) ||
      !solve.goal().accuracy.is_estimated) {
    return 0;
  }
  // Off the edges, on which an output may diverge.
  std::vector<std::vector<double>> fractions(solution.coordinates.size());
  for (std::size_t c = 0; c < fractions.size(); ++c) {
    for (std::size_t k = 0; k < samples; ++k)
      fractions[c].push_back((static_cast<double>(k * (6 * c + 1) % samples) + 0.5) / samples);
  }
  Evaluator evaluator(solution, {solution.outputs.begin(), solution.outputs.begin() + count});
  Samples<long double> errors;
  const Samples<double> values = evaluator.with_errors(evaluator.locate(fractions), errors);
  double size = 0;
  double error = 0;
  for (std::size_t k = 0; k < count; ++k) {
    for (const std::vector<double>& part : values[k]) size = std::fmax(size, largest(part));
    error = std::fmax(error, largest(errors[k][0]));
  }
  const double relative = error / std::max(size, error);
  return relative > harmless_loss * solve.estimate().overall() &&
                 relative > solve.goal().accuracy.goal
             ? relative
             : 0;
}

}  // namespace spinfinity
