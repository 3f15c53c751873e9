// A solution's outputs at points, with their errors. Where a formula fails or loses its digits, the
// value is its limit.
#pragma once

#include "engine/solution/evaluator.hpp"
#include "engine/solution/extrapolation.hpp"
#include "engine/solution/point_values.hpp"
#include "foundation/expression/complex.hpp"

namespace spinfinity {

/// Where an output may diverge, or lose its digits, though its fields are finite and accurate.
struct OutputRisk {
  bool at_an_edge = false, anywhere = false;
  /// However small its error is there.
  bool at_infinity = false;
};

class OutputValues {
 public:
  /// `import` copies from the solution's graph to that of `of`.
  OutputValues(const Evaluable& of, Rewriter& import, const std::vector<Output>& outputs);

  /// A point outside the region is bad input. `errors` may be null. Real is double or Big.
  template <class Real>
  Samples<Real> operator()(const Points<Real>& points, Samples<long double>* errors);

 private:
  template <class Real>
  void evaluate_block(Points<Real> points, std::size_t first, Samples<Real>& samples,
                      Samples<long double>* errors);
  /// `approach()` gives the Approach to point p, which is made only if it is needed.
  template <class Real, class GetApproach>
  Measured<Real> value_or_limit(PointValues<Real>& at, std::size_t p, Expr expr,
                                const OutputRisk& risk, bool with_error,
                                const GetApproach& approach);

  Evaluable of_;
  std::vector<Parts> formulas_;
  std::vector<OutputRisk> risks_;
  /// How many limits in a row have had too few digits to help.
  int useless_limits_ = 0;
};

}  // namespace spinfinity
