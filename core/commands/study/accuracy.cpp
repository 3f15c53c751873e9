#include "commands/study/accuracy.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "foundation/expression/evaluation.hpp"
#include "output/report/plotter.hpp"

namespace spinfinity {
namespace {

constexpr int double_digits = 16;
// Below this error, summing a series in double would add to it. Probes are summed precisely too.
constexpr double near_round_off = 1e-13;
constexpr double edge_zone = 0.02;

/// Chebyshev's spacing, shifted by an irrational amount, with both ends.
double clustered_fraction(std::size_t index, std::size_t count) {
  if (index == 0 || index + 1 == count) return index == 0 ? 0 : 1;
  const double even = (static_cast<double>(index) - 1 / std::numbers::pi / std::numbers::e) /
                      static_cast<double>(count - 1);
  return (1 - std::cos(std::numbers::pi * even)) / 2;
}

std::size_t points_along(const Solution& solution, Role role, bool long_in_time) {
  if (role == Role::label) return 1;
  if (solution.coordinates.size() == 1) return long_in_time ? 513 : 129;
  // Each further coordinate multiplies both the points and the cost of each.
  const std::size_t spaces = report::coordinates_with(solution, Role::space).size();
  if (spaces > 1 && solution.coordinates.size() > 2) return spaces > 2 ? 5 : 9;
  const double wanted = role == Role::space ? 17 : long_in_time ? 129 : 33;
  // A point costs as much as all the data sets together.
  const double thinning =
      std::sqrt(std::max(1.0, static_cast<double>(report::data_sets(solution)) / 4));
  return static_cast<std::size_t>(std::max(wanted / thinning, 5.0));
}

/// On an infinite domain the points reach far out, and do not depend on its breaks.
void spread_to_infinity(const Solution& solution, std::size_t coordinate,
                        const std::vector<double>& fractions, std::vector<double>& places) {
  const auto start = constant_value<double>(solution.graph, solution.coordinates[coordinate].start);
  const auto end = constant_value<double>(solution.graph, solution.coordinates[coordinate].end);
  if (std::isfinite(end - start)) return;
  const double finite = std::isfinite(start) ? start : std::isfinite(end) ? end : 0;
  for (std::size_t point = 0; point < places.size(); ++point) {
    const double f = std::clamp(fractions[point], 1e-6, 1 - 1e-6);
    const double distance =
        (std::isinf(end) ? f / (1 - f) : 0) - (std::isinf(start) ? (1 - f) / f : 0);
    places[point] = finite + std::max(1.0, std::abs(finite)) * distance;
  }
}

/// An edge such as 2/3, rounded to a double, may lie outside the domain of a run with more digits.
/// So only edges that are short binary fractions are kept, and the others move slightly inward.
std::vector<std::vector<double>> located(const Solution& solution,
                                         std::vector<std::vector<double>> fractions) {
  constexpr double inset = 1e-9;
  Evaluator evaluator(solution);
  for (std::size_t c = 0; c < fractions.size(); ++c) {
    const std::vector<double> places = evaluator.locate(fractions)[c];
    for (std::size_t point = 0; point < places.size(); ++point) {
      if (std::fmod(places[point], 1.0 / 1024) == 0) continue;
      fractions[c][point] = std::clamp(fractions[c][point], inset, 1 - inset);
    }
  }
  std::vector<std::vector<double>> places = evaluator.locate(fractions);
  for (std::size_t c = 0; c < places.size(); ++c)
    spread_to_infinity(solution, c, fractions[c], places[c]);
  return places;
}

Samples<Big> precise_samples(Evaluator& evaluator, const ComparisonPoints& points, int digits) {
  const PrecisionScope precision(working_bits(digits));
  std::vector<std::vector<Big>> coordinates;
  coordinates.reserve(points.coordinates.size());
  for (const auto& values : points.coordinates)
    coordinates.emplace_back(values.begin(), values.end());
  return evaluator(coordinates);
}

Samples<double> to_doubles(const Samples<Big>& precise) {
  Samples<double> rounded(precise.size());
  for (std::size_t output = 0; output < precise.size(); ++output) {
    for (const std::vector<Big>& component : precise[output]) {
      rounded[output].emplace_back(component.begin(), component.end());
    }
  }
  return rounded;
}

template <class Real>
void keep_outputs(Samples<Real>& samples, const std::vector<std::size_t>& kept) {
  if (samples.empty()) return;
  Samples<Real> chosen;
  for (const std::size_t output : kept) chosen.push_back(std::move(samples[output]));
  samples = std::move(chosen);
}

/// A real solution has no imaginary part to give.
Big value_at(const Observation& from, std::size_t output, std::size_t component,
             std::size_t point) {
  const auto pick = [&](const auto& samples) {
    return component < samples[output].size() ? Big(samples[output][component][point]) : Big(0);
  };
  return from.precise.empty() ? pick(from.rounded) : pick(from.precise);
}

// Eigenfunctions have no one scale, so a spectrum is judged by its eigenvalues, the same at each
// point.
Observation observe_eigenvalues(const Result& result, const ComparisonPoints& points) {
  Observation observation{{}, result.solution.digits};
  const PrecisionScope precision(working_bits(observation.digits));
  for (const Value& entry : result.summary.at("eigenvalues").items()) {
    observation.outputs.push_back("eigenvalue " + std::to_string(observation.outputs.size()));
    auto& components = observation.precise.emplace_back();
    for (const Value& part : entry.at("value").items())
      components.emplace_back(points.inner.size(), Big(part.text()));
  }
  return observation;
}

struct Deviation {
  double difference = NAN;
  double scale = 0;
};

Deviation deviation_of(const Observation& observed, std::size_t output,
                       const Observation& reference, std::size_t counterpart,
                       const ComparisonPoints& points) {
  Deviation deviation;
  double inner_scale = 0;
  bool diverges = false;
  for (std::size_t point = 0; point < points.inner.size(); ++point) {
    const Big real = value_at(reference, counterpart, 0, point);
    const Big imaginary = value_at(reference, counterpart, 1, point);
    const double size = std::hypot(static_cast<double>(real), static_cast<double>(imaginary));
    const double difference =
        std::hypot(static_cast<double>(value_at(observed, output, 0, point) - real),
                   static_cast<double>(value_at(observed, output, 1, point) - imaginary));
    if (!std::isfinite(difference)) {
      diverges = true;
      continue;
    }
    deviation.difference = std::fmax(deviation.difference, difference);
    deviation.scale = std::max(deviation.scale, size);
    if (points.inner[point]) inner_scale = std::max(inner_scale, size);
  }
  if (diverges) deviation.scale = inner_scale;
  return deviation;
}

}  // namespace

ComparisonPoints comparison_points(const Solution& solution, bool long_in_time) {
  std::size_t total = 1;
  for (const Coordinate& coordinate : solution.coordinates) {
    total *= points_along(solution, coordinate.role, long_in_time);
  }
  ComparisonPoints points{{}, std::vector<bool>(total, true)};
  std::size_t stride = total;
  for (const Coordinate& coordinate : solution.coordinates) {
    const std::size_t count = points_along(solution, coordinate.role, long_in_time);
    std::vector<double>& fractions = points.coordinates.emplace_back(total);
    // Labels add no points: each point takes the next value of an equidistributed sequence.
    const double irrational_step = std::sqrt(static_cast<double>(points.coordinates.size()) + 0.3);
    stride /= count;
    for (std::size_t point = 0; point < total; ++point) {
      if (coordinate.role == Role::label) {
        fractions[point] = std::fmod(static_cast<double>(point + 1) * irrational_step, 1.0);
        continue;
      }
      fractions[point] = clustered_fraction(point / stride % count, count);
      const bool late = fractions[point] > 1 - edge_zone;
      const bool outer = coordinate.role == Role::space && fractions[point] < edge_zone;
      if (late || outer) points.inner[point] = false;
    }
  }
  points.coordinates = located(solution, std::move(points.coordinates));
  return points;
}

bool same_points(const ComparisonPoints& first, const ComparisonPoints& second) {
  const auto close = [](double a, double b) {
    return std::abs(a - b) <= 1e-13 * (1 + std::abs(a));
  };
  return std::equal(first.coordinates.begin(), first.coordinates.end(), second.coordinates.begin(),
                    second.coordinates.end(), [&](const auto& left, const auto& right) {
                      return std::equal(left.begin(), left.end(), right.begin(), right.end(),
                                        close);
                    });
}

Observation observe(const Result& result, const ComparisonPoints& points) {
  if (result.summary.find("eigenvalues") != nullptr) return observe_eigenvalues(result, points);
  const Solution& solution = result.solution;
  Observation observation{{}, solution.digits};
  std::vector<std::size_t> kept;
  for (std::size_t index = 0; index < solution.outputs.size(); ++index) {
    const std::string& name = solution.outputs[index].name;
    const auto named = [&](const Output& output) { return output.name == name; };
    if (result.exact.empty() ? result.settings.at("output.derived").find(name) == nullptr
                             : std::any_of(result.exact.begin(), result.exact.end(), named)) {
      kept.push_back(index);
      observation.outputs.push_back(name);
    }
  }
  Evaluator evaluator(solution);
  if (solution.digits > double_digits) {
    observation.precise = precise_samples(evaluator, points, solution.digits);
  } else if (result.summary.at("error_estimate").number() < near_round_off) {
    observation.rounded = to_doubles(precise_samples(evaluator, points, solution.digits));
  } else {
    observation.rounded = evaluator(points.coordinates);
  }
  keep_outputs(observation.precise, kept);
  keep_outputs(observation.rounded, kept);
  return observation;
}

Observation observe_exact(const Result& result, const ComparisonPoints& points) {
  Observation observation{{}, result.solution.digits};
  for (const Output& output : result.exact) observation.outputs.push_back(output.name);
  Evaluator evaluator(result.solution, result.exact);
  observation.precise = precise_samples(evaluator, points, observation.digits);
  return observation;
}

double relative_difference(const Observation& observed, const Observation& reference,
                           const ComparisonPoints& points) {
  const PrecisionScope precision(working_bits(std::max(observed.digits, reference.digits)));
  Deviation whole;
  for (std::size_t output = 0; output < observed.outputs.size(); ++output) {
    const auto& names = reference.outputs;
    const auto found = std::find(names.begin(), names.end(), observed.outputs[output]);
    if (found == names.end()) continue;
    const Deviation deviation =
        deviation_of(observed, output, reference, found - names.begin(), points);
    whole = {std::fmax(whole.difference, deviation.difference),
             std::max(whole.scale, deviation.scale)};
  }
  return whole.scale > 0 ? whole.difference / whole.scale : whole.difference;
}

std::optional<double> exact_error(const Result& result) {
  if (result.exact.empty()) return std::nullopt;
  const ComparisonPoints points =
      comparison_points(result.solution, result.solution.parts[0].mesh[time_axis] > 1);
  return relative_difference(observe(result, points), observe_exact(result, points), points);
}

}  // namespace spinfinity
