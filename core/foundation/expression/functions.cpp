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
constexpr std::array<Primitive, 26> primitives{
    {{"sqrt"},  {"exp"},   {"expm1"},    {"log"},         {"log1p"},    {"sin"},  {"cos"},
     {"tan"},   {"asin"},  {"acos"},     {"atan"},        {"sinh"},     {"cosh"}, {"tanh"},
     {"asinh"}, {"acosh"}, {"atanh"},    {"erf"},         {"gamma"},    {"abs"},  {"sign"},
     {"re"},    {"im"},    {"atan2", 2}, {"binomial", 2}, {"jacobi", 4}}};

struct Composite {
  std::string_view name;
  std::size_t arity;
  Math (*build)(Math x, Math y);
};

constexpr std::array<Composite, 10> composites{{
    {"ln", 1, [](Math x, Math) { return x.call(Function::log); }},
    {"log10", 1,
     [](Math x, Math) { return x.call(Function::log) / x.number(10).call(Function::log); }},
    {"sec", 1, [](Math x, Math) { return 1 / x.call(Function::cos); }},
    {"csc", 1, [](Math x, Math) { return 1 / x.call(Function::sin); }},
    {"cot", 1, [](Math x, Math) { return x.call(Function::cos) / x.call(Function::sin); }},
    {"sech", 1, [](Math x, Math) { return 1 / x.call(Function::cosh); }},
    {"conj", 1, [](Math x, Math) { return 2 * x.call(Function::re) - x; }},
    {"pow", 2, [](Math x, Math y) { return x.with(x.graph->power(x, y)); }},
    {"min", 2, [](Math x, Math y) { return (x + y - (x - y).call(Function::abs)) / 2; }},
    {"max", 2, [](Math x, Math y) { return (x + y + (x - y).call(Function::abs)) / 2; }},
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
    return composite.build({&graph, arguments.front()}, {&graph, arguments.back()});
  }
  return no_expr;
}

std::string_view function_name(Function function) {
  return primitives[static_cast<std::size_t>(function)].name;
}

std::vector<std::string> builtin_function_names() {
  std::vector<std::string> names;
  names.reserve(primitives.size() + composites.size());
  for (const Primitive& primitive : primitives) names.emplace_back(primitive.name);
  for (const Composite& composite : composites) names.emplace_back(composite.name);
  return names;
}

}  // namespace spinfinity
