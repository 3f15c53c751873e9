#include "foundation/expression/complex.hpp"

#include <array>

#include "foundation/expression/algebra.hpp"
#include "foundation/expression/functions.hpp"
#include "foundation/expression/rewrite.hpp"

namespace spinfinity {
namespace {

struct Complex {
  Expression x, y;

  [[nodiscard]] Complex real(int value) const { return {x.number(value), x.with(zero)}; }
  [[nodiscard]] Complex times_i() const { return {-y, x}; }
  [[nodiscard]] Complex over_i() const { return {y, -x}; }
  [[nodiscard]] Complex half() const { return {x / 2, y / 2}; }
  [[nodiscard]] Expression norm() const { return x.power(2) + y.power(2); }

  friend Complex operator+(Complex a, Complex b) { return {a.x + b.x, a.y + b.y}; }
  friend Complex operator-(Complex a, Complex b) { return {a.x - b.x, a.y - b.y}; }
  friend Complex operator*(Complex a, Complex b) {
    return {a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x};
  }
  friend Complex operator/(Complex a, Complex b) {
    if (b.y == zero) return {a.x / b.x, a.y / b.x};
    const Complex scaled = a * Complex{b.x, -b.y};
    return {scaled.x / b.norm(), scaled.y / b.norm()};
  }
};

Complex apply(Function function, Complex z) {
  using enum Function;
  const auto [x, y] = z;
  const Complex unit = z.real(1);
  const auto angle = [z] {
    return z.x.with(z.x.graph->call(atan2, std::array<Expr, 2>{z.y, z.x}));
  };
  switch (function) {
    case re:
      return {x, unit.y};
    case im:
      return {y, unit.y};
    case precisely:
      return {x.call(precisely), y.call(precisely)};
    case abs:
      return {z.norm().call(sqrt), unit.y};
    case sign:
      return z / apply(abs, z);
    case exp:
      return {x.call(exp) * y.call(cos), x.call(exp) * y.call(sin)};
    case expm1:
      return {x.call(expm1) * y.call(cos) - 2 * (y / 2).call(sin).power(2), apply(exp, z).y};
    case log:
      return {z.norm().call(log) / 2, angle()};
    case log1p:
      return {(2 * x + z.norm()).call(log1p) / 2, apply(log, unit + z).y};
    case sqrt: {
      const Expression size = z.norm().call(sqrt).call(sqrt);
      return {size * (angle() / 2).call(cos), size * (angle() / 2).call(sin)};
    }
    case sin:
      return {x.call(sin) * y.call(cosh), x.call(cos) * y.call(sinh)};
    case cos:
      return {x.call(cos) * y.call(cosh), -x.call(sin) * y.call(sinh)};
    case tan:
      return apply(sin, z) / apply(cos, z);
    case sinh:
      return apply(sin, z.times_i()).over_i();
    case cosh:
      return apply(cos, z.times_i());
    case tanh:
      return apply(tan, z.times_i()).over_i();
    case asinh:
      return apply(log, z + apply(sqrt, z * z + unit));
    case acosh:
      return apply(log, z + apply(sqrt, z + unit) * apply(sqrt, z - unit));
    case atanh:
      return (apply(log1p, z) - apply(log1p, z.real(0) - z)).half();
    case asin:
      return apply(asinh, z.times_i()).over_i();
    case acos:
      return Complex{x.with(x.graph->pi()) / 2, unit.y} - apply(asin, z);
    case atan:
      return apply(atanh, z.times_i()).over_i();
    default:
      throw ExpressionError(std::string(function_name(function)) + " takes no complex argument");
  }
}

Complex integer_power(Complex base, int count) {
  if (count < 0) return base.real(1) / integer_power(base, -count);
  if (count == 0) return base.real(1);
  const Complex root = integer_power(base, count / 2);
  return count % 2 == 0 ? root * root : root * root * base;
}

// Whether it is a complex number, even if its imaginary part is zero, as that of i^2 is.
bool is_complex_valued(const Graph& graph, Expr expr, NodeMap& seen) {
  if (!graph.has(expr, trait::complex) || seen.find(expr) != 0) return false;
  seen.insert(expr, 1);
  const Node node = graph[expr];
  if (!has_first_operand(node.op)) return true;
  if (graph.is_call(expr, Function::abs) || graph.is_call(expr, Function::re) ||
      graph.is_call(expr, Function::im)) {
    return false;
  }
  return is_complex_valued(graph, node.a, seen) ||
         (has_second_operand(node.op) && is_complex_valued(graph, node.b, seen));
}

// Whether the node may leave the real line, though its operands are on it.
bool takes_a_branch(const Graph& graph, Expr expr) {
  using enum Function;
  const Node node = graph[expr];
  bool has_cut = node.op == Op::power && !graph.as_integer(node.b);
  for (const Function function : {sqrt, log, log1p, asin, acos, acosh, atanh})
    has_cut |= graph.is_call(expr, function);
  NodeMap seen;
  return has_cut && is_complex_valued(graph, node.a, seen);
}

}  // namespace

Parts ComplexSplitter::operator()(Expr expr) {
  if (!graph_.has(expr, trait::complex | trait::given)) return {expr, zero};
  if (const Expr known = real_.find(expr)) return {known, imaginary_.find(expr)};
  const Parts parts = split(expr);
  return {real_.insert(expr, parts.real), imaginary_.insert(expr, parts.imaginary)};
}

Parts ComplexSplitter::split(Expr expr) {
  const Node node = graph_[expr];
  if (node.op == Op::imaginary_unit) return {zero, one};
  if (node.op == Op::symbol) {
    Symbol symbol = graph_.symbol_of(expr);
    if (symbol.component != Symbol::whole) return {expr, zero};
    symbol.component = Symbol::real;
    const Expr real = graph_.symbol(symbol);
    symbol.component = Symbol::imaginary;
    return {real, graph_.symbol(symbol)};
  }
  if (node.op >= Op::derivative) {
    const Parts parts = (*this)(node.a);
    return {graph_.rebuild(node, parts.real, no_expr),
            graph_.rebuild(node, parts.imaginary, no_expr)};
  }
  const auto operand = [&](Expr of) {
    const Parts parts = (*this)(of);
    return Complex{{&graph_, parts.real}, {&graph_, parts.imaginary}};
  };
  if (node.op == Op::callback || (node.op == Op::function && graph_[node.a].op == Op::list)) {
    std::vector<Expr> arguments = graph_.arguments_of(expr);
    for (Expr& argument : arguments) {
      if (operand(argument).y != zero)
        throw ExpressionError("a real function has a complex argument");
      argument = operand(argument).x;
    }
    return {node.op == Op::callback ? graph_.call(graph_.callback_of(expr), arguments)
                                    : graph_.call(static_cast<Function>(node.code), arguments),
            zero};
  }
  const Complex a = operand(node.a);
  Complex result = a;
  if (node.op == Op::function) {
    const auto function = static_cast<Function>(node.code);
    const bool stays_real = a.y == zero && function != Function::re && function != Function::im &&
                            !takes_a_branch(graph_, expr);
    result = stays_real ? Complex{a.x.call(function), a.y} : apply(function, a);
  } else if (const Complex b = operand(node.b);
             a.y == zero && b.y == zero && !takes_a_branch(graph_, expr)) {
    return {graph_.rebuild(node, a.x, b.x), zero};
  } else if (node.op == Op::power) {
    const auto count = graph_.as_integer(node.b);
    result = count ? integer_power(a, *count) : apply(Function::exp, b * apply(Function::log, a));
  } else {
    result = node.op == Op::add ? a + b : node.op == Op::multiply ? a * b : a / b;
  }
  return {result.x, result.y};
}

}  // namespace spinfinity
