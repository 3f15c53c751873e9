#include "engine/run/totals.hpp"

#include "engine/run/packaging.hpp"
#include "engine/solution/evaluator.hpp"

namespace spinfinity {

Totals evaluate_totals(const Model& root, Solution& solution) {
  Totals totals;
  if (root.totals.empty()) return totals;
  const std::vector<Output> outputs = totals_of(root, solution);
  Evaluator evaluator(solution, outputs);
  // They are the same everywhere, so any point serves.
  const auto places = evaluator.locate(std::vector(solution.coordinates.size(), std::vector{0.5}));
  Value point = Value::table();
  for (std::size_t c = 0; c < places.size(); ++c)
    point[solution.coordinates[c].name] = places[c][0];
  const Value probe = evaluator.probes({&point, 1}).items()[0];
  const auto real_part = [&](std::size_t k) {
    const Value& value = probe.at("values").items()[k];
    return value.is_array() ? value.items()[0] : value;
  };
  for (std::size_t k = 0; k < root.totals.size(); ++k) {
    const double remainder = std::abs(real_part(root.totals.size() + k).number());
    const double size = std::abs(real_part(k).number());
    const double error = probe.at("errors").at(outputs[k].name).number() + remainder;
    totals.values[outputs[k].name] = real_part(k);
    totals.errors[outputs[k].name] = error_value(error);
    if (!(error > 0)) continue;
    totals.error = std::max(totals.error, error / std::max(size, error));
    totals.truncation = std::max(totals.truncation, remainder / std::max(size, error));
  }
  return totals;
}

// A term must have a few digits for its error estimate to hold.
Accuracy accuracy_for(const Model& part, Accuracy accuracy) {
  if (!part.weight) return accuracy;
  accuracy.goal = std::min(accuracy.goal / *part.weight, 1e-6);
  return accuracy;
}

}  // namespace spinfinity
