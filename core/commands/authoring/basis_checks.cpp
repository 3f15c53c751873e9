// The host derives every matrix from the nodes, so a basis is checked through those matrices.
#include <algorithm>
#include <cmath>
#include <utility>

#include "commands/authoring/checklist.hpp"
#include "engine/run/plugin_probes.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

constexpr double most_basis_error = 1e-9;

/// The error in the derivative of T_degree(2 x - 1) at the nodes, relative to its largest value.
double derivative_error(const BasisProbe& basis, int degree) {
  std::vector<double> values;
  std::vector<double> slopes;
  for (const double node : basis.nodes) {
    // T and U, the polynomials of the first and the second kind, share their recurrence.
    const double x = 2 * node - 1;
    double t = 1, t_before = x, u = 0, u_before = -1;
    for (int k = 0; k < degree; ++k) {
      t_before = std::exchange(t, 2 * x * t - t_before);
      u_before = std::exchange(u, 2 * x * u - u_before);
    }
    values.push_back(t);
    slopes.push_back(2 * degree * u);
  }
  double worst = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    double difference = -slopes[i];
    for (std::size_t j = 0; j < values.size(); ++j) {
      difference += basis.derivative[i * values.size() + j] * values[j];
    }
    if (!std::isfinite(difference)) return HUGE_VAL;
    worst = std::max(worst, std::abs(difference));
  }
  return worst / (2 * degree * degree);
}

/// The most by which interpolation through the nodes can amplify an error, from a fine sample.
double lebesgue_constant(const std::vector<double>& nodes) {
  constexpr int samples = 500;
  double largest = 0;
  for (int sample = 0; sample <= samples; ++sample) {
    const double x = static_cast<double>(sample) / samples;
    double sum = 0;
    for (const double node : nodes) {
      double cardinal = 1;
      for (const double other : nodes) cardinal *= other == node ? 1 : (x - other) / (node - other);
      sum += std::abs(cardinal);
    }
    largest = std::max(largest, sum);
  }
  return largest;
}

}  // namespace

void check_basis(const Candidate& candidate, const Checklist& list) {
  constexpr int largest_n = 64;
  const bool exact = list.step("differentiates polynomials exactly", [&] {
    double worst = 0;
    for (const int n : {2, 3, 8, 17, 32, largest_n}) {
      const BasisProbe basis = probe_basis(candidate.plugin, candidate.choice, n);
      for (int degree = 1; degree <= n; ++degree) {
        const double error = derivative_error(basis, degree);
        worst = std::max(worst, error);
        if (error <= most_basis_error) continue;
        reject("with n = " + std::to_string(n) + ", the derivative of a polynomial of degree " +
               std::to_string(degree) + " errs by " + brief(error) +
               "; the nodes must crowd both ends, as those of orthogonal polynomials do");
      }
    }
    return "error " + brief(worst) + " up to n = " + std::to_string(largest_n);
  });
  if (!exact) return;

  list.step("interpolates stably", [&] {
    const double constant =
        lebesgue_constant(probe_basis(candidate.plugin, candidate.choice, largest_n).nodes);
    std::string measure = "Lebesgue constant " + brief(constant);
    if (constant > 1e6) reject(measure + "; the nodes must fill all of [-1, 1]");
    return measure;
  });
}

}  // namespace spinfinity
