#include "engine/solution/error_bounds.hpp"

#include <algorithm>

namespace spinfinity {

template <class Real>
const Errors& ErrorBounds<Real>::operator()(Expr expr) {
  if (!graph_.has(expr, trait::given | trait::unknown)) return none_;
  if (const std::uint32_t place = places_.find(expr)) return known_[place - 1];
  const Node node = graph_[expr];
  known_.push_back(node.op == Op::symbol   ? of_symbol_(graph_.symbol_of(expr))
                   : node.op <= Op::divide ? of_arithmetic(node)
                                           : of_call(expr));
  places_.insert(expr, static_cast<std::uint32_t>(known_.size()));
  return known_.back();
}

template <class Real>
Errors ErrorBounds<Real>::of_arithmetic(const Node& node) {
  Errors errors = (*this)(node.a);
  const Errors& of_b = (*this)(node.b);
  const Array<Real>& left = values_(node.a);
  const Array<Real>& right = values_(node.b);
  for (std::size_t p = 0; p < errors.size(); ++p) {
    long double& error = errors[p];
    if (node.op == Op::add) {
      error += of_b[p];
      continue;
    }
    const long double a = std::abs(static_cast<long double>(left.at(p)));
    const long double b = std::abs(static_cast<long double>(right.at(p)));
    if (node.op == Op::multiply) {
      error = error * (b + of_b[p]) + a * of_b[p];
    } else {
      error = b > of_b[p] ? (error + a / b * of_b[p]) / (b - of_b[p]) : HUGE_VALL;
    }
  }
  return errors;
}

// By moving each argument to both sides, far enough for the difference to show.
template <class Real>
Errors ErrorBounds<Real>::of_call(Expr expr) {
  const Node node = graph_[expr];
  const std::vector<Expr> operands =
      node.op == Op::power ? std::vector{node.a, node.b} : graph_.arguments_of(expr);
  std::vector<Expr> slots;
  std::vector<std::vector<long double>> arguments;
  for (const Expr operand : operands) {
    slots.push_back(graph_.symbol({Symbol::curve, slots.size()}));
    std::vector<long double>& own =
        arguments.emplace_back(convert_all<long double>(values_(operand).values));
    own.resize(none_.size(), own[0]);
  }
  const Expr model = node.op == Op::power ? graph_.power(slots[0], slots[1])
                     : node.op == Op::callback
                         ? graph_.call(graph_.callback_of(expr), slots)
                         : graph_.call(static_cast<Function>(node.code), slots);
  const auto at = [&](const std::vector<std::vector<long double>>& x) {
    return Evaluation<long double>(graph_, [&](const Symbol& slot, Evaluation<long double>&) {
      return Array<long double>::list(x[slot.index]);
    })(model);
  };
  const Array<long double> centre = at(arguments);
  Errors errors = none_;
  for (std::size_t k = 0; k < operands.size(); ++k) {
    const Errors& own = (*this)(operands[k]);
    if (&own == &none_) continue;
    Errors worst = none_;
    for (const int side : {-1, 1}) {
      std::vector<std::vector<long double>> moved = arguments;
      const auto step = [&](std::size_t p) {
        return std::max(own[p], 1e-9L * std::abs(arguments[k][p]));
      };
      for (std::size_t p = 0; p < own.size(); ++p) moved[k][p] += side * step(p);
      const Array<long double> found = at(moved);
      for (std::size_t p = 0; p < own.size(); ++p)
        worst[p] = std::fmax(worst[p], std::abs(found.at(p) - centre.at(p)) * own[p] / step(p));
    }
    for (std::size_t p = 0; p < own.size(); ++p) errors[p] += worst[p];
  }
  return errors;
}

template class ErrorBounds<double>;
template class ErrorBounds<Big>;

}  // namespace spinfinity
