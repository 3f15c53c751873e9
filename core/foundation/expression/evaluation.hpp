// The numerical values of expressions, and their limits.
#pragma once

#include <deque>
#include <functional>

#include "foundation/expression/node_map.hpp"
#include "foundation/numeric/array.hpp"

namespace spinfinity {

/// Evaluates real expressions over a box of points, each node once.
template <class Real>
class Evaluation {
 public:
  /// Gives a symbol's values. It may evaluate other expressions to do so.
  using Binder = std::function<Array<Real>(const Symbol&, Evaluation&)>;

  /// Steps take their signs from `beside`, if there is one: the same points, with those on a cell's
  /// face moved a little way in. A step on the face then has the value of that cell.
  explicit Evaluation(const Graph& graph, Binder binder = {}, Evaluation* beside = nullptr)
      : graph_(graph), binder_(std::move(binder)), beside_(beside) {}

  /// If set, it gives the values of whatever holds no unknown.
  std::function<const Array<Real>&(Expr)> known{};

  /// The result lives as long as the evaluation.
  const Array<Real>& operator()(Expr expr);

 private:
  Array<Real> compute(Expr expr);
  Array<Real> product(const Node& node);
  Array<Real> call(Expr expr);

  const Graph& graph_;
  Binder binder_;
  Evaluation* beside_;
  NodeMap positions_;
  std::deque<Array<Real>> values_;
};

/// A function of one argument.
double function_value(Function function, double x);

/// How far, as a fraction of a cell, to go in from a face to be past the rounding of its position.
template <class Real>
Real step_inside() {
  return ldexp(Real(1), -static_cast<int>(2 * precision_bits<Real>() / 3));
}

/// The value of a real expression at one point, where `value` gives that of each symbol.
template <class Real, class SymbolValue>
Real value_at(const Graph& graph, Expr expr, SymbolValue value) {
  return Evaluation<Real>(graph,
                          [&](const Symbol& symbol, Evaluation<Real>& /*unused*/) {
                            return Array<Real>::single(value(symbol));
                          })(expr)
      .values[0];
}

/// The value of a real expression with no symbols.
template <class Real>
Real constant_value(const Graph& graph, Expr expr) {
  if (const std::optional<Rational> value = graph.as_rational(expr))
    return Real(value->numerator) / Real(value->denominator);
  return Evaluation<Real>(graph)(expr).values[0];
}

/// The limit of value(step) as the step falls to zero through positive numbers, good to `bits`
/// bits; NaN if there is none. It settles 0/0 and 0 * log(0). `value` runs at a higher precision.
Big one_sided_limit(long bits, const std::function<Big(const Big& step)>& value);

}  // namespace spinfinity
