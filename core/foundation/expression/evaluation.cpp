#include "foundation/expression/evaluation.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "foundation/expression/callback.hpp"
#include "foundation/expression/guard_digits.hpp"
#include "foundation/expression/rewrite.hpp"
#include "foundation/numeric/special.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

constexpr double largest_degree = 100'000;

template <class Real>
bool is_degree(const Real& n) {
  const auto rounded = static_cast<double>(n);
  return rounded >= 0 && rounded <= largest_degree && Real(std::round(rounded)) == n;
}

template <class Real>
Real binomial(const Real& n, const Real& k) {
  if (!is_degree(k)) return tgamma(n + 1) / (tgamma(k + 1) * tgamma(n - k + 1));
  Real product = 1;
  for (int j = 1; j <= static_cast<double>(k); ++j) product = product * (n - k + j) / j;
  return product;
}

// By the recurrence in the degree, since the explicit sum cancels.
template <class Real>
Real jacobi(const Real& n, const Real& a, const Real& b, const Real& x) {
  if (!is_degree(n)) return not_a_number<Real>();
  Real lower = 1;
  if (n == 0) return lower;
  Real value = ((a + b + 2) * x + a - b) / 2;
  for (int k = 2; k <= static_cast<double>(n); ++k) {
    const Real sum = 2 * k + a + b;
    Real next = ((sum - 1) * (sum * (sum - 2) * x + (a - b) * (a + b)) * value -
                 2 * (k + a - 1) * (k + b - 1) * sum * lower) /
                (2 * k * (k + a + b) * (sum - 2));
    lower = std::exchange(value, std::move(next));
  }
  return value;
}

template <class Real>
Real flat(const Real& k, const Real& w) {
  return w <= 0 ? Real(0) : exp(1 - 1 / w - k * log(w));
}

template <class Real>
Real extreme(const Real& a, const Real& b, const Real& lead) {
  // Equal infinities have no difference. Any other lead that is not a number is passed on.
  if (lead >= 0 || a == b) return a;
  return lead < 0 ? b : lead;
}

// A sine or cosine that is smaller than the rounding of its angle is zero, so that sin(pi) is.
template <class Real>
Real snap_to_zero(const Real& value, const Real& angle) {
  constexpr double few_turns = 1e3;
  if (!(magnitude(value) < 1e-12) || magnitude(angle) > few_turns) return value;
  return abs(value) < ldexp(abs(angle), 1 - static_cast<int>(precision_bits<Real>())) ? Real(0)
                                                                                      : value;
}

// Reducing such an angle would take millions of digits of pi.
template <class Real>
bool is_beyond_reduction(const Real& angle) {
  if constexpr (is_big<Real>)
    return mpfr_regular_p(angle.get()) && mpfr_get_exp(angle.get()) > 100'000;
  return false;
}

template <class Real>
Real unary(Function function, const Real& x) {
  if (function >= Function::sin && function <= Function::tan && is_beyond_reduction(x))
    return not_a_number<Real>();
  switch (function) {
    case Function::sqrt:
      return sqrt(x);
    case Function::exp:
      return exp(x);
    case Function::expm1:
      return expm1(x);
    case Function::log:
      return log(x);
    case Function::log1p:
      return log1p(x);
    case Function::sin:
      return snap_to_zero<Real>(sin(x), x);
    case Function::cos:
      return snap_to_zero<Real>(cos(x), x);
    case Function::tan:
      return snap_to_zero<Real>(tan(x), x);
    case Function::asin:
      return asin(x);
    case Function::acos:
      return acos(x);
    case Function::atan:
      return atan(x);
    case Function::sinh:
      return sinh(x);
    case Function::cosh:
      return cosh(x);
    case Function::tanh:
      return tanh(x);
    case Function::asinh:
      return asinh(x);
    case Function::acosh:
      return acosh(x);
    case Function::atanh:
      return atanh(x);
    case Function::erf:
      return erf(x);
    case Function::gamma:
      return tgamma(x);
    case Function::lambertw:
      return lambert_w(x);
    case Function::abs:
      return abs(x);
    case Function::sign:
      return x > 0 ? Real(1) : x < 0 ? Real(-1) : x;
    case Function::heaviside:
      return (1 + unary(Function::sign, x)) / 2;
    case Function::re:
      return x;
    default:
      return 0;
  }
}

// x[k][i] is argument k at point i.
template <class Real>
Real of_several(Function function, const std::vector<std::vector<Real>>& x, std::size_t i) {
  if (function == Function::extreme) return extreme(x[0][i], x[1][i], x[2][i]);
  if (function != Function::atan2 && is_beyond_reduction(x.back()[i])) return not_a_number<Real>();
  switch (function) {
    case Function::atan2:
      // Adding zero turns -0 into 0, so that the negative axis has the angle pi.
      return atan2(x[0][i] + 0, x[1][i]);
    case Function::binomial:
      return binomial(x[0][i], x[1][i]);
    case Function::besselj:
      return bessel_j(x[0][i], x[1][i]);
    case Function::bessely:
      return bessel_y(x[0][i], x[1][i]);
    case Function::flat:
      return flat(x[0][i], x[1][i]);
    default:
      return jacobi(x[0][i], x[1][i], x[2][i], x[3][i]);
  }
}

template <class Real>
Real integer_power(const Real& x, int count) {
  if (count < 0) return 1 / integer_power(x, -count);
  if (count == 1) return x;
  const Real root = integer_power(x, count / 2);
  return count % 2 == 0 ? root * root : root * root * x;
}

template <class Real, class Operation>
Array<Real> combine(const Array<Real>& a, const Array<Real>& b, Operation operation) {
  if (a.values.size() == 1 && b.values.size() == 1)
    return Array<Real>::single(operation(a.values[0], b.values[0]));
  if (is_big<Real> && a.extents == b.extents) {
    Array<Real> result{a.extents, {}};
    result.values.reserve(a.values.size());
    for (std::size_t k = 0; k < a.values.size(); ++k)
      result.values.push_back(operation(a.values[k], b.values[k]));
    return result;
  }
  Array<Real> result = Array<Real>::zeros(broadcast(a.extents, b.extents));
  const std::size_t fastest = fastest_axis(result.extents);
  const std::size_t length = result.extents[fastest];
  const std::size_t a_step = a.extents[fastest] > 1 ? 1 : 0;
  const std::size_t b_step = b.extents[fastest] > 1 ? 1 : 0;
  for_each_index(result.extents, fastest, [&](const Index& index, std::size_t offset) {
    const Real* x = &a.at(index);
    const Real* y = &b.at(index);
    Real* out = &result.values[offset];
    // Loops with fixed steps are vectorised.
    if (a_step == b_step) {
      for (std::size_t j = 0; j < length; ++j) out[j] = operation(x[j], y[j]);
    } else if (a_step == 0) {
      for (std::size_t j = 0; j < length; ++j) out[j] = operation(*x, y[j]);
    } else {
      for (std::size_t j = 0; j < length; ++j) out[j] = operation(x[j], *y);
    }
  });
  return result;
}

template <class Real>
Real literal_value(const std::string& literal) {
  if constexpr (std::is_same_v<Real, double>) {
    return to_double(literal);
  } else {
    return static_cast<Real>(Big(literal));
  }
}

}  // namespace

template <class Real>
const Array<Real>& Evaluation<Real>::operator()(Expr expr) {
  if (const std::uint32_t position = positions_.find(expr)) return values_[position - 1];
  if (known && !graph_.has(expr, trait::unknown) && graph_[expr].op != Op::list) return known(expr);
  values_.push_back(compute(expr));
  positions_.insert(expr, static_cast<std::uint32_t>(values_.size()));
  return values_.back();
}

template <class Real>
Array<Real> Evaluation<Real>::compute(Expr expr) {
  const Node node = graph_[expr];
  const auto binary = [&](auto operation) {
    const Array<Real>& a = (*this)(node.a);
    return combine(a, (*this)(node.b), operation);
  };
  switch (node.op) {
    case Op::rational: {
      const Rational value = graph_.as_rational(expr).value();
      return Array<Real>::single(Real(value.numerator) / Real(value.denominator));
    }
    case Op::decimal:
      return Array<Real>::single(literal_value<Real>(graph_.literal_of(expr)));
    case Op::pi:
      return Array<Real>::single(pi<Real>());
    case Op::imaginary_unit:
      throw ExpressionError("a real number is needed here, not a complex one");
    case Op::symbol:
      if (!binder_) throw ExpressionError("a constant is needed here");
      return binder_(graph_.symbol_of(expr), *this);
    case Op::add:
      return binary(std::plus<>());
    case Op::multiply:
      return product(node);
    case Op::divide:
      return binary(std::divides<>());
    case Op::power:
      if (const int count = graph_.as_integer(node.b).value_or(0); count != 0 && abs(count) <= 8) {
        return binary([count](const Real& x, const Real&) { return integer_power(x, count); });
      }
      return binary([](const Real& x, const Real& y) { return pow(x, y); });
    case Op::function:
    case Op::callback:
      return call(expr);
    default:
      throw ExpressionError("a jump or an integral can stand only in a boundary row");
  }
}

// a * log(b) is 0 where both a and b are 0, as x log(x) is, provided that a holds no logarithm.
template <class Real>
Array<Real> Evaluation<Real>::product(const Node& node) {
  const Array<Real>& a = (*this)(node.a);
  const Array<Real>& b = (*this)(node.b);
  bool zero_wins = graph_.is_call(node.b, Function::log) &&
                   !graph_.has(node.a, trait::given | trait::unknown) &&
                   !std::isfinite(largest(b.values));
  if (zero_wins) {
    for_each_node(graph_, {&node.a, 1}, trait::variable,
                  [&](Expr part) { zero_wins &= !graph_.is_call(part, Function::log); });
  }
  if (!zero_wins) return combine(a, b, std::multiplies<>());
  return combine(a, b, [](const Real& x, const Real& y) { return x == 0 && y < 0 ? x : x * y; });
}

template <class Real>
Array<Real> Evaluation<Real>::call(Expr expr) {
  const Node node = graph_[expr];
  const auto function = static_cast<Function>(node.code);
  if (graph_.is_call(expr, Function::precisely))
    return with_guard_digits(graph_, node.a, *this, beside_);
  if (node.op == Op::function && function < Function::atan2) {
    const bool is_step = is_among(function, step_functions) && graph_.has(expr, trait::piecewise);
    Array<Real> result = (is_step && beside_ != nullptr ? *beside_ : *this)(node.a);
    for (Real& value : result.values) value = unary(function, value);
    return result;
  }
  const std::vector<Expr> operands = graph_.arguments_of(expr);
  Extents extents = one_point;
  for (const Expr operand : operands) extents = broadcast(extents, (*this)(operand).extents);
  std::vector<std::vector<Real>> x;
  x.reserve(operands.size());
  for (const Expr operand : operands) x.push_back((*this)(operand).spread(extents));
  if (node.op == Op::callback) return {extents, (*graph_.callback_of(expr))(x)};
  Array<Real> result = Array<Real>::zeros(extents);
  for (std::size_t i = 0; i < result.values.size(); ++i) {
    // On a grid that comes as a list, most points repeat a coordinate of the one before.
    const bool repeats =
        i > 0 && std::ranges::all_of(x, [i](const auto& line) { return line[i] == line[i - 1]; });
    result.values[i] = repeats ? result.values[i - 1] : of_several(function, x, i);
  }
  return result;
}

double function_value(Function function, double x) { return unary(function, x); }

Big one_sided_limit(long bits, const std::function<Big(const Big& step)>& value) {
  // The last step suits an approach as slow as a square root, and the precision a cancellation of
  // the fourth order.
  const auto smallness = static_cast<int>(2 * bits + 16);
  const PrecisionScope scope(4 * smallness + 2 * bits);
  std::array<Big, 3> values;
  for (int k = 0; k < 3; ++k) {
    values[k] = value(ldexp(Big(1), -smallness * (k + 2) / 4));
    if (!isfinite(values[k])) return not_a_number<Big>();
  }
  const Big earlier = abs(values[1] - values[0]);
  const Big later = abs(values[2] - values[1]);
  const Big size = abs(values[2]);
  const bool settled = later <= ldexp(size, -smallness);
  if (!settled && later > ldexp(earlier, -smallness / 10)) return not_a_number<Big>();
  return size <= 2 * later ? Big() : values[2];
}

#define INSTANTIATE(Real) template class Evaluation<Real>;
SPINFINITY_EACH_REAL(INSTANTIATE)

}  // namespace spinfinity
