// Carries the errors of an expression's symbols through to its value, as if none cancelled another.
#pragma once

#include "foundation/expression/evaluation.hpp"

namespace spinfinity {

/// Absolute errors at a list of points. Their range is wider than double's, as that of a Big is.
using Errors = std::vector<long double>;

template <class Real>
class ErrorBounds {
 public:
  /// `values` evaluates at `count` points. Only what is solved for has an error.
  ErrorBounds(Graph& graph, Evaluation<Real>& values, std::size_t count,
              std::function<Errors(const Symbol&)> of_symbol)
      : graph_(graph), values_(values), of_symbol_(std::move(of_symbol)), none_(count) {}

  /// Infinite where a denominator may be zero.
  const Errors& operator()(Expr expr);

 private:
  Errors of_arithmetic(const Node& node);
  Errors of_call(Expr expr);

  Graph& graph_;
  Evaluation<Real>& values_;
  std::function<Errors(const Symbol&)> of_symbol_;
  Errors none_;
  NodeMap places_;
  std::deque<Errors> known_;
};

}  // namespace spinfinity
