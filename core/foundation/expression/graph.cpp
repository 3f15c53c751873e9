#include "foundation/expression/graph.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>
#include <numeric>

#include "foundation/expression/callback.hpp"
#include "foundation/expression/node_map.hpp"
#include "foundation/support/limits.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

constexpr std::int64_t largest_small = std::numeric_limits<std::int32_t>::max();

std::size_t hash(const Node& node) {
  const std::uint64_t operands = std::uint64_t{node.a} << 32U | node.b;
  const std::uint64_t kind =
      std::uint64_t{node.orders} << 16U | static_cast<std::uint64_t>(node.op) << 8U | node.code;
  const std::uint64_t mixed = (operands + kind * 0x632BE59BD9B4E019ULL) * 0x9E3779B97F4A7C15ULL;
  return (mixed ^ mixed >> 32U) * 0xD6E8FEB86659FD93ULL >> 32U;
}

std::uint16_t above(std::uint16_t depth) { return static_cast<std::uint16_t>(depth + 1); }

Traits traits_of(const Symbol& symbol) {
  const Traits complex = symbol.component == Symbol::whole ? trait::complex : 0;
  switch (symbol.kind) {
    case Symbol::coordinate:
    case Symbol::unit:
      return trait::along(symbol.index);
    case Symbol::gap:
    case Symbol::log_gap:
    case Symbol::speed:
    case Symbol::ratio:
      return trait::time;
    case Symbol::label:
      return trait::label;
    case Symbol::field:
    case Symbol::grid_field:
    case Symbol::scalar:
    case Symbol::reading:
      return trait::unknown;
    case Symbol::data:
    case Symbol::solved_field:
    case Symbol::solved_scalar:
      return trait::given | complex;
    default:
      return trait::input;
  }
}

// The literal as a small fraction, if it is one.
std::optional<Rational> fraction_of(std::string_view literal) {
  const std::size_t mark = std::min(literal.find_first_of("eE"), literal.size());
  long exponent = 0;
  if (mark < literal.size()) {
    const double written = to_double(literal.substr(mark + 1));
    if (!(std::abs(written) < 30)) return std::nullopt;
    exponent = std::lround(written);
  }
  Rational value{0, 1};
  bool past_point = false;
  for (const char digit : literal.substr(0, mark)) {
    if (digit == '.') {
      past_point = true;
      continue;
    }
    if (value.numerator > largest_small * 100'000'000) return std::nullopt;
    value.numerator = 10 * value.numerator + (digit - '0');
    if (past_point) --exponent;
  }
  for (; exponent < 0 && value.numerator % 10 == 0; ++exponent) value.numerator /= 10;
  for (; exponent != 0; exponent += exponent > 0 ? -1 : 1) {
    std::int64_t& side = exponent > 0 ? value.numerator : value.denominator;
    if (side > largest_small) return std::nullopt;
    side *= 10;
  }
  return value;
}

// Removes every `precisely`. An outer one covers them, and nested ones would multiply the digits.
Expr unguarded(Graph& graph, Expr expr, NodeMap& done) {
  const Node node = graph[expr];
  if (!has_first_operand(node.op) || node.op == Op::callback) return expr;
  if (const Expr known = done.find(expr)) return known;
  const Expr a = unguarded(graph, node.a, done);
  if (graph.is_call(expr, Function::precisely)) return done.insert(expr, a);
  const Expr b = has_second_operand(node.op) ? unguarded(graph, node.b, done) : no_expr;
  return done.insert(expr, graph.rebuild(node, a, b));
}

}  // namespace

bool is_among(Function function, std::span<const Function> functions) {
  return std::ranges::find(functions, function) != functions.end();
}

Graph::Graph() : slots_(256) {
  nodes_.reserve(slots_.size() / 2);
  nodes_.push_back({Op::list, 0, 0, 0, 0, 0, 0});
  for (const int value : {0, 1, -1}) rational(value);
}

Expr Graph::intern(const Node& node) {
  const auto slot_of = [this](const Node& wanted) -> Expr& {
    for (std::size_t at = hash(wanted);; ++at) {
      Expr& slot = slots_[at & (slots_.size() - 1)];
      const Node& held = nodes_[slot];
      if (slot == no_expr || (held.a == wanted.a && held.b == wanted.b && held.op == wanted.op &&
                              held.code == wanted.code && held.orders == wanted.orders)) {
        return slot;
      }
    }
  };
  if (2 * nodes_.size() >= slots_.size()) {
    slots_.assign(4 * slots_.size(), no_expr);
    // The nodes all differ, so each takes the first free slot, with no look at the others.
    for (Expr expr = 1; expr < nodes_.size(); ++expr) {
      std::size_t at = hash(nodes_[expr]);
      while (slots_[at & (slots_.size() - 1)] != no_expr) ++at;
      slots_[at & (slots_.size() - 1)] = expr;
    }
    nodes_.reserve(slots_.size() / 2 + 1);
  }
  Expr& slot = slot_of(node);
  if (slot != no_expr) return slot;
  if (node.depth > limits::expression_depth || nodes_.size() > limits::expression_nodes) {
    throw ExpressionError("the expression is too large: the limits are a chain of " +
                          std::to_string(limits::expression_depth) + " operations and " +
                          std::to_string(limits::expression_nodes) + " in all");
  }
  nodes_.push_back(node);
  return slot = static_cast<Expr>(nodes_.size() - 1);
}

Expr Graph::binary(Op op, Expr a, Expr b) {
  auto traits = static_cast<Traits>(nodes_[a].traits | nodes_[b].traits);
  const bool inverse_power = op == Op::power && as_integer(b).value_or(0) < 0;
  if ((op == Op::divide && has(b, trait::time)) || (inverse_power && has(a, trait::time))) {
    traits |= trait::quotient;
  }
  return intern({op, 0, traits, above(std::max(nodes_[a].depth, nodes_[b].depth)), 0, a, b});
}

Expr Graph::small_rational(std::int64_t numerator, std::int64_t denominator) {
  if (denominator == 0) return no_expr;
  if (denominator != 1) {
    const std::int64_t common = std::gcd(numerator, denominator) * (denominator < 0 ? -1 : 1);
    numerator /= common;
    denominator /= common;
  }
  if (numerator > largest_small || numerator < -largest_small || denominator > largest_small) {
    return no_expr;
  }
  return intern({Op::rational, 0, 0, 1, 0, static_cast<std::uint32_t>(numerator),
                 static_cast<std::uint32_t>(denominator)});
}

Expr Graph::rational(std::int64_t numerator, std::int64_t denominator) {
  if (denominator != 1) return divide(rational(numerator), rational(denominator));
  if (const Expr small = small_rational(numerator, 1)) return small;
  const std::string digits = std::to_string(numerator);
  return numerator < 0 ? negate(decimal(digits.substr(1))) : decimal(digits);
}

Expr Graph::decimal(std::string_view literal) {
  if (const auto fraction = fraction_of(literal)) {
    if (const Expr small = small_rational(fraction->numerator, fraction->denominator)) return small;
  }
  // Looking back a short way finds most repeats, and keeps long lists of numbers linear.
  const auto recent = literals_.end() - std::min<std::ptrdiff_t>(std::ssize(literals_), 64);
  const auto index = std::find(recent, literals_.end(), literal) - literals_.begin();
  if (index == std::ssize(literals_)) literals_.emplace_back(literal);
  return intern({Op::decimal, 0, 0, 1, 0, static_cast<std::uint32_t>(index), 0});
}

Expr Graph::number(double value) {
  if (!std::isfinite(value)) throw ExpressionError("a number is not finite");
  const Expr size = decimal(shortest(std::abs(value)));
  return value < 0 ? negate(size) : size;
}

Expr Graph::symbol(const Symbol& symbol) {
  static_assert(4 * max_axes <= 16 && limits::expression_depth < 0xFFFF);
  bool fits = symbol.index <= 0xFFFF && symbol.owner <= 0xFFFF && symbol.set < 1U << 22U;
  unsigned orders = 0;
  for (std::size_t axis = 0; axis < max_axes; ++axis) {
    fits = fits && symbol.orders[axis] <= 15;
    orders |= static_cast<unsigned>(symbol.orders[axis]) << 4 * axis;
  }
  if (!fits) throw ExpressionError("too many derivatives, fields, parts or data sets");
  return intern({Op::symbol, symbol.kind, traits_of(symbol), 1, static_cast<std::uint16_t>(orders),
                 static_cast<std::uint32_t>(symbol.owner << 16U | symbol.index),
                 static_cast<std::uint32_t>(symbol.set << 2U) | symbol.component});
}

Symbol Graph::symbol_of(Expr expr) const {
  const Node& node = nodes_[expr];
  Symbol symbol{.kind = static_cast<Symbol::Kind>(node.code),
                .index = node.a & 0xFFFFU,
                .component = static_cast<Symbol::Component>(node.b & 3U),
                .owner = node.a >> 16U,
                .set = node.b >> 2U};
  for (std::size_t axis = 0; axis < max_axes; ++axis)
    symbol.orders[axis] = node.orders >> 4 * axis & 15;
  return symbol;
}

bool Graph::is_infinite(Expr expr) const {
  const Node& node = nodes_[factored(expr).second];
  return node.op == Op::divide && node.b == zero;
}

std::optional<Rational> Graph::as_rational(Expr expr) const {
  const Node& node = nodes_[expr];
  if (node.op != Op::rational) return std::nullopt;
  return Rational{static_cast<std::int32_t>(node.a), node.b};
}

std::optional<int> Graph::as_integer(Expr expr) const {
  const auto value = as_rational(expr);
  if (!value || value->denominator != 1) return std::nullopt;
  return static_cast<int>(value->numerator);
}

std::pair<Expr, Expr> Graph::factored(Expr expr) const {
  const Node& node = nodes_[expr];
  if (node.op == Op::multiply && nodes_[node.a].op == Op::rational) return {node.a, node.b};
  return {one, expr};
}

Expr Graph::add(Expr a, Expr b) {
  if (a == zero) return b;
  if (b == zero) return a;
  const auto x = as_rational(a);
  const auto y = as_rational(b);
  if (x && y) {
    const Expr sum = small_rational(x->numerator * y->denominator + y->numerator * x->denominator,
                                    x->denominator * y->denominator);
    return sum != no_expr ? sum : binary(Op::add, a, b);
  }
  const auto [a_factor, a_rest] = factored(a);
  const auto [b_factor, b_rest] = factored(b);
  if (a_rest == b_rest) return multiply(add(a_factor, b_factor), a_rest);
  return y ? binary(Op::add, b, a) : binary(Op::add, a, b);
}

Expr Graph::multiply(Expr a, Expr b) {
  if (a == one) return b;
  if (b == one) return a;
  const auto x = as_rational(a);
  const auto y = as_rational(b);
  if (y && !x) return multiply(b, a);
  if (a == zero || b == zero) return zero;
  if (x && y) {
    const Expr product =
        small_rational(x->numerator * y->numerator, x->denominator * y->denominator);
    return product != no_expr ? product : binary(Op::multiply, a, b);
  }
  if (const auto [factor, rest] = factored(b); x && factor != one) {
    const Expr product = multiply(a, factor);
    if (as_rational(product)) return multiply(product, rest);
  }
  return binary(Op::multiply, a, b);
}

Expr Graph::divide(Expr a, Expr b) {
  if (b == zero) return binary(Op::divide, a, b);
  if (a == zero) return zero;
  if (const auto y = as_rational(b)) {
    return multiply(small_rational(y->denominator, y->numerator), a);
  }
  return binary(Op::divide, a, b);
}

Expr Graph::power(Expr base, Expr exponent) {
  if (exponent == zero || base == one) return one;
  if (exponent == one) return base;
  const auto count = as_integer(exponent);
  if (count && std::abs(*count) < 32 && as_rational(base)) {
    Expr product = one;
    for (int k = 0; k < std::abs(*count) && as_rational(product); ++k) {
      product = multiply(product, base);
    }
    if (as_rational(product)) return *count > 0 ? product : divide(one, product);
  }
  return binary(Op::power, base, exponent);
}

Expr Graph::call(Function function, Expr argument) {
  const Node node = nodes_[argument];
  const bool known_real = !has(argument, trait::complex | trait::unknown | trait::given);
  if (function == Function::re && known_real) return argument;
  if (function == Function::im && known_real) return zero;
  if (function == Function::log && argument == one) return zero;
  if ((function == Function::exp || function == Function::cos) && argument == zero) return one;
  if (function == Function::sin && argument == zero) return zero;
  if (function == Function::precisely) {
    NodeMap done;
    argument = unguarded(*this, argument, done);
    if (as_rational(argument)) return argument;
  }
  if (const auto value = as_rational(argument)) {
    if (function == Function::abs) return rational(std::abs(value->numerator), value->denominator);
    if (function == Function::sqrt && value->numerator >= 0) {
      const auto root = [](std::int64_t x) { return std::lround(std::sqrt(x)); };
      const Expr guess = small_rational(root(value->numerator), root(value->denominator));
      if (multiply(guess, guess) == argument) return guess;
    }
  }
  const bool breaks = is_among(function, piecewise_functions) && has(argument, trait::position);
  return intern({Op::function, static_cast<std::uint8_t>(function),
                 static_cast<Traits>(node.traits | (breaks ? trait::piecewise : 0)),
                 above(node.depth), 0, argument, 0});
}

Expr Graph::linear_operator(Op op, Expr of, std::size_t axis) {
  if (of == zero) return zero;
  const Traits own = op == Op::derivative ? trait::derivative : trait::non_local;
  return intern({op, static_cast<std::uint8_t>(axis), static_cast<Traits>(nodes_[of].traits | own),
                 above(nodes_[of].depth), 0, of, 0});
}

Expr Graph::list(std::span<const Expr> items) {
  return items.size() == 1 ? items[0] : binary(Op::list, items[0], list(items.subspan(1)));
}

std::vector<Expr> Graph::arguments_of(Expr call) const {
  std::vector<Expr> arguments;
  Expr rest = nodes_[call].a;
  for (; nodes_[rest].op == Op::list; rest = nodes_[rest].b) arguments.push_back(nodes_[rest].a);
  arguments.push_back(rest);
  return arguments;
}

Expr Graph::call(const std::shared_ptr<const Callback>& callback, std::span<const Expr> arguments) {
  if (arguments.size() != callback->arity()) {
    throw ExpressionError("'" + callback->name() + "' takes " +
                          counted(callback->arity(), "argument"));
  }
  add_callback(callback);
  const auto index = std::find(callbacks_.begin(), callbacks_.end(), callback) - callbacks_.begin();
  const Expr items = list(arguments);
  return intern({Op::callback, 0, nodes_[items].traits, above(nodes_[items].depth), 0, items,
                 static_cast<std::uint32_t>(index)});
}

void Graph::add_callback(const std::shared_ptr<const Callback>& callback) {
  if (std::find(callbacks_.begin(), callbacks_.end(), callback) == callbacks_.end()) {
    callbacks_.push_back(callback);
  }
}

std::shared_ptr<const Callback> Graph::find_callback(std::string_view name) const {
  const auto found = std::find_if(callbacks_.rbegin(), callbacks_.rend(),
                                  [&](const auto& callback) { return callback->name() == name; });
  return found != callbacks_.rend() ? *found : nullptr;
}

Expr Graph::rebuild(const Node& model, Expr a, Expr b) {
  switch (model.op) {
    case Op::add:
      return add(a, b);
    case Op::multiply:
      return multiply(a, b);
    case Op::divide:
      return divide(a, b);
    case Op::power:
      return power(a, b);
    case Op::list:
      return binary(Op::list, a, b);
    case Op::function:
      return call(static_cast<Function>(model.code), a);
    case Op::derivative:
    case Op::jump:
    case Op::integral:
      return linear_operator(model.op, a, model.code);
    default:
      return intern(model);
  }
}

}  // namespace spinfinity
