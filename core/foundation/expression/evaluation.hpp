#pragma once

#include <deque>
#include <functional>

#include "foundation/expression/node_map.hpp"
#include "foundation/numeric/matrix.hpp"

namespace spinfinity {

/// Evaluates real expressions over a grid, each node once. A value has one row unless it varies
/// down the grid, and one column unless it varies across.
template <class Real>
class Evaluation {
 public:
  /// Gives a symbol's values. It may evaluate other expressions to do so.
  using Binder = std::function<Matrix<Real>(const Symbol&, Evaluation&)>;

  explicit Evaluation(const Graph& graph, Binder binder = {})
      : graph_(graph), binder_(std::move(binder)) {}

  /// The result lives as long as the evaluation.
  const Matrix<Real>& operator()(Expr expr);

 private:
  Matrix<Real> compute(Expr expr);
  Matrix<Real> call(Expr expr);

  const Graph& graph_;
  Binder binder_;
  NodeMap positions_;
  std::deque<Matrix<Real>> values_;
};

/// The value of a real expression with no symbols.
template <class Real>
Real constant_value(const Graph& graph, Expr expr) {
  return Evaluation<Real>(graph)(expr).values[0];
}

/// The limit of value(step) as the step falls to zero through positive numbers, good to `bits`
/// bits; NaN if there is none. It settles 0/0 and 0 * log(0). `value` runs at a higher precision.
Big one_sided_limit(long bits, const std::function<Big(const Big& step)>& value);

}  // namespace spinfinity
