#include "foundation/expression/ranges.hpp"

#include <algorithm>

#include "foundation/expression/evaluation.hpp"

namespace spinfinity {
namespace {

constexpr Range everything{-HUGE_VAL, HUGE_VAL}, unity{1, 1};

Range between(double a, double b) {
  if (std::isnan(a) || std::isnan(b)) return everything;
  return {std::min(a, b), std::max(a, b)};
}

Range operator+(Range a, Range b) { return between(a.low + b.low, a.high + b.high); }
Range operator-(Range a) { return {-a.high, -a.low}; }

Range operator*(Range a, Range b) {
  // Most slopes are zero.
  if ((a.low == 0 && a.high == 0) || (b.low == 0 && b.high == 0)) return {};
  const auto times = [](double x, double y) { return x == 0 || y == 0 ? 0 : x * y; };
  const auto [low, high] = std::minmax(
      {times(a.low, b.low), times(a.low, b.high), times(a.high, b.low), times(a.high, b.high)});
  return {low, high};
}

Range reciprocal(Range a) {
  if (a.low < 0 && a.high > 0) return everything;
  return {a.high == 0 ? -HUGE_VAL : 1 / a.high, a.low == 0 ? HUGE_VAL : 1 / a.low};
}

Range magnitudes(Range a) { return {a.least(), a.most()}; }

Range monotone(Function function, Range a, Range domain = everything) {
  const auto at = [&](double x) {
    return function_value(function, std::clamp(x, domain.low, domain.high));
  };
  return between(at(a.low), at(a.high));
}

Range power(Range a, double exponent) {
  if (exponent < 0) return reciprocal(power(a, -exponent));
  if (std::fmod(exponent, 2) == 0) a = magnitudes(a);
  if (exponent != std::round(exponent)) a = {std::max(a.low, 0.0), std::max(a.high, 0.0)};
  return between(std::pow(a.low, exponent), std::pow(a.high, exponent));
}

Range cosine(Range a) {
  const double turn = 2 * pi<double>();
  if (!(a.width() < turn)) return {-1, 1};
  const auto passes = [&](double angle) {
    return std::ceil((a.low - angle) / turn) * turn + angle <= a.high;
  };
  const Range ends = between(std::cos(a.low), std::cos(a.high));
  return {passes(turn / 2) ? -1 : ends.low, passes(0) ? 1 : ends.high};
}

Range sine(Range a) { return cosine(a + Range{-pi<double>() / 2, -pi<double>() / 2}); }

struct Image {
  Range value, slope = everything;
};

Image image_of(Function function, Range a) {
  using enum Function;
  constexpr Range positive{0, HUGE_VAL};
  switch (function) {
    case sqrt:
      return {power(a, 0.5), Range{0.5, 0.5} * power(a, -0.5)};
    case exp:
    case expm1:
      return {monotone(function, a), monotone(exp, a)};
    case log:
      return {monotone(log, a, positive), reciprocal(a)};
    case log1p:
      return {monotone(log1p, a, {-1, HUGE_VAL}), reciprocal(unity + a)};
    case sin:
      return {sine(a), cosine(a)};
    case cos:
      return {cosine(a), -sine(a)};
    case tan:
      return {sine(a) * reciprocal(cosine(a)), power(cosine(a), -2)};
    case sinh:
      return {monotone(sinh, a), monotone(cosh, magnitudes(a))};
    case cosh:
      return {monotone(cosh, magnitudes(a)), monotone(sinh, a)};
    case tanh:
      return {monotone(tanh, a), power(monotone(cosh, magnitudes(a)), -2)};
    case atan:
      return {monotone(atan, a), reciprocal(unity + power(a, 2))};
    case asinh:
      return {monotone(asinh, a), power(unity + power(a, 2), -0.5)};
    case erf:
      return {monotone(erf, a), Range{1.128, 1.129} * monotone(exp, -power(a, 2))};
    case precisely:
      return {a, unity};
    case abs:
      return {magnitudes(a), monotone(sign, a)};
    case sign:
    case heaviside:
      return {monotone(function, a), a.least() > 0 ? Range{} : everything};
    case asin:
    case acos:
    case atanh:
      return {monotone(function, a, {-1, 1})};
    default:
      return {monotone(function, a, {function == acosh ? 1 : -std::exp(-1.0), HUGE_VAL})};
  }
}

Bounds chained(const Image& outer, const Bounds& inner) {
  Bounds result{outer.value};
  for (std::size_t axis = 0; axis < max_axes; ++axis)
    result.slopes[axis] = outer.slope * inner.slopes[axis];
  return result;
}

Bounds product(const Bounds& a, const Bounds& b) {
  Bounds result{a.value * b.value};
  for (std::size_t axis = 0; axis < max_axes; ++axis)
    result.slopes[axis] = a.slopes[axis] * b.value + a.value * b.slopes[axis];
  return result;
}

Bounds sum(Bounds a, const Bounds& b) {
  a.value = a.value + b.value;
  for (std::size_t axis = 0; axis < max_axes; ++axis)
    a.slopes[axis] = a.slopes[axis] + b.slopes[axis];
  return a;
}

Bounds raised(const Bounds& base, double exponent) {
  return chained(
      {power(base.value, exponent), Range{exponent, exponent} * power(base.value, exponent - 1)},
      base);
}

Bounds call(Function function, const Bounds& a) { return chained(image_of(function, a.value), a); }

Bounds extreme(Bounds a, const Bounds& b, Range lead) {
  if (lead.low >= 0) return a;
  if (lead.high < 0) return b;
  const auto hull = [](Range x, Range y) {
    return Range{std::min(x.low, y.low), std::max(x.high, y.high)};
  };
  a.value = hull(a.value, b.value);
  for (std::size_t axis = 0; axis < max_axes; ++axis)
    a.slopes[axis] = hull(a.slopes[axis], b.slopes[axis]);
  return a;
}

}  // namespace

RangeEvaluation::RangeEvaluation(const Graph& graph, Expr expr, const SymbolRule& meaning) {
  add(graph, expr, meaning);
  results_.resize(steps_.size());
}

std::size_t RangeEvaluation::add(const Graph& graph, Expr expr, const SymbolRule& meaning) {
  if (const std::uint32_t place = places_.find(expr)) return place - 1;
  const Node node = graph[expr];
  Step step{node.op, static_cast<Function>(node.code)};
  if (!graph.has(expr, trait::variable)) {
    step = {.op = Op::rational, .constant = constant_value<double>(graph, expr)};
  } else if (node.op == Op::symbol) {
    if (const Expr meant = meaning(graph.symbol_of(expr))) return add(graph, meant, meaning);
    is_bounded_ &= graph.has(expr, trait::position);
    step.a = std::min(graph.symbol_of(expr).index, max_axes - 1);
  } else if (graph.is_call(expr, Function::extreme)) {
    const std::vector<Expr> arguments = graph.arguments_of(expr);
    step.a = add(graph, arguments[0], meaning);
    step.b = add(graph, arguments[1], meaning);
    step.c = add(graph, arguments[2], meaning);
  } else if (node.op > Op::function ||
             (node.op == Op::function &&
              (step.function == Function::gamma || step.function >= Function::re))) {
    is_bounded_ = false;
    step.op = Op::rational;
  } else {
    step.a = add(graph, node.a, meaning);
    if (has_second_operand(node.op)) step.b = add(graph, node.b, meaning);
  }
  steps_.push_back(step);
  places_.insert(expr, static_cast<std::uint32_t>(steps_.size()));
  return steps_.size() - 1;
}

Bounds RangeEvaluation::run(const Box& box) {
  for (std::size_t k = 0; k < steps_.size(); ++k) {
    const Step& step = steps_[k];
    Bounds& result = results_[k];
    if (step.op == Op::rational) {
      result = {{step.constant, step.constant}};
    } else if (step.op == Op::symbol) {
      result = {box[step.a]};
      result.slopes[step.a] = unity;
    } else if (step.op == Op::function) {
      result = step.function == Function::extreme
                   ? extreme(results_[step.a], results_[step.b], results_[step.c].value)
                   : call(step.function, results_[step.a]);
    } else if (step.op == Op::add) {
      result = sum(results_[step.a], results_[step.b]);
    } else if (step.op == Op::multiply) {
      result = product(results_[step.a], results_[step.b]);
    } else if (step.op == Op::divide) {
      result = product(results_[step.a], raised(results_[step.b], -1));
    } else if (steps_[step.b].op == Op::rational) {
      result = raised(results_[step.a], steps_[step.b].constant);
    } else {
      result =
          call(Function::exp, product(results_[step.b], call(Function::log, results_[step.a])));
    }
  }
  return results_.back();
}

// Terms that cancel widen the plain bound. That of the mean value theorem is tight on a small box.
Bounds RangeEvaluation::operator()(const Box& box) {
  Bounds bounds = run(box);
  Box centre{};
  double reach = 0;
  for (std::size_t axis = 0; axis < max_axes; ++axis) {
    centre[axis] = {box[axis].middle(), box[axis].middle()};
    if (box[axis].width() > 0) reach += bounds.slopes[axis].most() * box[axis].width() / 2;
  }
  if (!(2 * reach < 4 * bounds.value.width())) return bounds;
  const Range middle = run(centre).value;
  const Range tight{std::max(bounds.value.low, middle.low - reach),
                    std::min(bounds.value.high, middle.high + reach)};
  if (tight.low <= tight.high) bounds.value = tight;
  return bounds;
}

}  // namespace spinfinity
