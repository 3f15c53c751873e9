#pragma once

#include <span>

#include "engine/solution/solution.hpp"
#include "foundation/support/value.hpp"

namespace spinfinity {

/// Values of outputs at points, as [output][component][point]. Where an output diverges it is NaN.
template <class Real>
using Samples = std::vector<std::vector<std::vector<Real>>>;

/// Evaluates a solution anywhere in its domain. Use each from one thread at a time.
class Evaluator {
 public:
  /// The solution must outlive it. Throws an Error if the solution is inconsistent.
  explicit Evaluator(const Solution& solution);
  /// Evaluates these expressions of the solution's graph in place of the outputs.
  Evaluator(const Solution& solution, const std::vector<Output>& outputs);
  ~Evaluator();
  Evaluator(Evaluator&&) noexcept;
  Evaluator& operator=(Evaluator&&) noexcept;

  /// points[c][p] is coordinate c of point p. A point outside the domain is bad input. Real is
  /// double or Big; for Big, hold a PrecisionScope of working_bits(solution.digits).
  template <class Real>
  Samples<Real> operator()(const std::vector<std::vector<Real>>& points);
  /// The same for points that have a chart's coordinates, and then the labels.
  Samples<double> operator()(const Chart& chart, const std::vector<std::vector<double>>& points);

  /// The values with their absolute errors, [output][0][point].
  Samples<double> with_errors(const std::vector<std::vector<double>>& points,
                              Samples<long double>& errors);

  /// The coordinates of points that are given as fractions of the domain, in the same layout. Time
  /// and labels run evenly from start to end, and space from edge to edge at that time. Of an
  /// infinite domain they cover the part that a plot would show.
  std::vector<std::vector<double>> locate(const std::vector<std::vector<double>>& fractions);

  /// Takes tables such as {t = 1, x = "1/3"}, in any chart. Gives the summary's "probes": for
  /// each, "at", "values" with all the run's digits, their "errors" if they are wanted,
  /// "error_estimate", and a "warning" where one is due.
  Value probes(std::span<const Value> positions, bool with_errors = true);

  /// Refuses a position that a probe could not have.
  void require_inside(const Value& position);

  /// The "values" of a probe at the start of every coordinate.
  Value at_first_corner();

 private:
  class Implementation;
  std::unique_ptr<Implementation> implementation_;
};

/// A number with the run's digits, even beyond the range of double; null if it is not finite.
Value number_value(const Big& number, int digits);
/// An error, rounded up to two digits; null if it is not known.
Value error_value(long double error);

}  // namespace spinfinity
