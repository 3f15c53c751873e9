#include "foundation/expression/functions.hpp"

#include <array>

#include "foundation/expression/algebra.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

struct Primitive {
  std::string_view name;
  std::size_t arity = 1;
};

// In the order of Function.
constexpr std::array<Primitive, 33> primitives{
    {{"sqrt"},     {"exp"},         {"expm1"},    {"log"},         {"log1p"},      {"sin"},
     {"cos"},      {"tan"},         {"asin"},     {"acos"},        {"atan"},       {"sinh"},
     {"cosh"},     {"tanh"},        {"asinh"},    {"acosh"},       {"atanh"},      {"erf"},
     {"gamma"},    {"lambertw"},    {"abs"},      {"sign"},        {"heaviside"},  {"precisely"},
     {"re"},       {"im"},          {"atan2", 2}, {"binomial", 2}, {"besselj", 2}, {"bessely", 2},
     {"$flat", 2}, {"$extreme", 3}, {"jacobi", 4}}};

using Arguments = std::span<const Expression>;

struct Composite {
  std::string_view name;
  std::size_t arity;
  Expression (*build)(Arguments x);
};

Expression bump(Arguments arguments) {
  const auto [x, a, b] = std::array{arguments[0], arguments[1], arguments[2]};
  // 1 - y^2, in factors, which do not cancel beside the ends.
  const Expression inside = 4 * (x - a) * (b - x) / (b - a).power(2);
  return x.with(x.graph->call(Function::flat, std::array<Expr, 2>{zero, inside}));
}

// A choice and not a sum, so that a bound such as 1e30 costs the other argument no digits.
template <int Side>
Expression extreme(Arguments x) {
  const Expression lead = Side * (x[0] - x[1]);
  if (const auto known = lead.graph->as_rational(lead)) return x[known->numerator >= 0 ? 0 : 1];
  return lead.with(lead.graph->call(Function::extreme, std::array<Expr, 3>{x[0], x[1], lead}));
}

constexpr std::array<Composite, 12> composites{{
    {"ln", 1, [](Arguments x) { return x[0].call(Function::log); }},
    {"log10", 1,
     [](Arguments x) { return x[0].call(Function::log) / x[0].number(10).call(Function::log); }},
    {"sec", 1, [](Arguments x) { return 1 / x[0].call(Function::cos); }},
    {"csc", 1, [](Arguments x) { return 1 / x[0].call(Function::sin); }},
    {"cot", 1, [](Arguments x) { return x[0].call(Function::cos) / x[0].call(Function::sin); }},
    {"sech", 1, [](Arguments x) { return 1 / x[0].call(Function::cosh); }},
    {"coth", 1, [](Arguments x) { return 1 / x[0].call(Function::tanh); }},
    {"conj", 1, [](Arguments x) { return 2 * x[0].call(Function::re) - x[0]; }},
    {"pow", 2, [](Arguments x) { return x[0].with(x[0].graph->power(x[0], x[1])); }},
    {"min", 2, extreme<-1>},
    {"max", 2, extreme<1>},
    {"bump", 3, bump},
}};

Expr apply_operator(Graph& graph, char name, Expr a, Expr b) {
  switch (name) {
    case '+':
      return graph.add(a, b);
    case '-':
      return graph.subtract(a, b);
    case '*':
      return graph.multiply(a, b);
    case '/':
      return graph.divide(a, b);
    case '^':
      return graph.power(a, b);
    default:
      return no_expr;
  }
}

}  // namespace

Expr apply_builtin(Graph& graph, std::string_view name, std::span<const Expr> arguments) {
  if (name.size() == 1 && arguments.size() == 2) {
    return apply_operator(graph, name[0], arguments[0], arguments[1]);
  }
  if (name == "-" && arguments.size() == 1) return graph.negate(arguments[0]);
  if (name == "pi" && arguments.empty()) return graph.pi();
  if (name == "i" && arguments.empty()) return graph.imaginary_unit();
  const auto expect = [&](std::size_t arity) {
    if (arguments.size() == arity) return;
    throw ExpressionError("the function '" + std::string(name) + "' takes " +
                          counted(arity, "argument") + ", in parentheses");
  };
  for (std::size_t code = 0; code < primitives.size(); ++code) {
    if (primitives[code].name != name) continue;
    expect(primitives[code].arity);
    return graph.call(static_cast<Function>(code), arguments);
  }
  for (const Composite& composite : composites) {
    if (composite.name != name) continue;
    expect(composite.arity);
    std::vector<Expression> operands;
    for (const Expr argument : arguments) operands.push_back({&graph, argument});
    return composite.build(operands);
  }
  if (name == "jump" || name == "integral") {
    expect(1);
    if (graph.has(arguments[0], trait::non_local))
      throw ExpressionError("a jump or an integral cannot hold another");
    return graph.linear_operator(name == "jump" ? Op::jump : Op::integral, arguments[0]);
  }
  return no_expr;
}

std::string_view function_name(Function function) {
  return primitives[static_cast<std::size_t>(function)].name;
}

std::vector<std::string> builtin_function_names() {
  std::vector<std::string> names;
  names.reserve(primitives.size() + composites.size());
  for (const Primitive& primitive : primitives) {
    if (primitive.name[0] != '$') names.emplace_back(primitive.name);
  }
  for (const Composite& composite : composites) names.emplace_back(composite.name);
  return names;
}

}  // namespace spinfinity
