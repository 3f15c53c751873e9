#include "foundation/expression/calculus.hpp"

#include <algorithm>
#include <array>

#include "foundation/expression/algebra.hpp"
#include "foundation/expression/callback.hpp"
#include "foundation/expression/functions.hpp"

namespace spinfinity {
namespace {

// f'(x), where `value` is f(x).
Math slope(Function function, Math x, Math value) {
  using enum Function;
  switch (function) {
    case sqrt:
      return 1 / (2 * value);
    case exp:
      return value;
    case expm1:
      return x.call(exp);
    case log:
      return 1 / x;
    case log1p:
      return 1 / (1 + x);
    case sin:
      return x.call(cos);
    case cos:
      return -x.call(sin);
    case tan:
      return 1 + value.power(2);
    case asin:
      return 1 / (1 - x.power(2)).call(sqrt);
    case acos:
      return -1 / (1 - x.power(2)).call(sqrt);
    case atan:
      return 1 / (1 + x.power(2));
    case sinh:
      return x.call(cosh);
    case cosh:
      return x.call(sinh);
    case tanh:
      return x.call(cosh).power(-2);
    case asinh:
      return 1 / (1 + x.power(2)).call(sqrt);
    case acosh:
      return 1 / ((x - 1).call(sqrt) * (x + 1).call(sqrt));
    case atanh:
      return 1 / (1 - x.power(2));
    case erf:
      return 2 * (-x.power(2)).call(exp) / x.with(x.graph->pi()).call(sqrt);
    default:
      throw ExpressionError("cannot differentiate " + std::string(function_name(function)));
  }
}

class Differentiation {
 public:
  Differentiation(Graph& graph, Traits traits, const SymbolRule& rule)
      : graph_(graph), traits_(traits), rule_(rule) {}

  Math operator()(Expr expr) {
    if (!graph_.has(expr, traits_)) return math(zero);
    const Expr known = done_.find(expr);
    return math(known != no_expr ? known : done_.insert(expr, derive(expr)));
  }

 private:
  Math math(Expr expr) { return {&graph_, expr}; }

  Expr derive(Expr expr) {
    const Node node = graph_[expr];
    if (node.op == Op::symbol) return std::max(rule_(graph_.symbol_of(expr)), zero);
    if (node.op == Op::function) return of_function(static_cast<Function>(node.code), expr);
    if (node.op == Op::callback) return of_callback(expr);
    const Math a = math(node.a);
    const Math b = math(node.b);
    const Math da = (*this)(a);
    const Math db = (*this)(b);
    if (da == zero && db == zero) return zero;
    if (node.op == Op::add) return da + db;
    if (node.op == Op::multiply) return da * b + a * db;
    if (node.op == Op::divide) return db == zero ? da / b : da / b - a * db / b.power(2);
    if (db == zero) return b * math(graph_.power(a, b - 1)) * da;
    return math(expr) * (db * a.call(Function::log) + b * da / a);
  }

  Expr of_function(Function function, Expr expr) {
    const std::vector<Expr> arguments = graph_.arguments_of(expr);
    const Math first = math(arguments.front());
    const Math x = math(arguments.back());
    const Math dx = (*this)(x);
    if (function == Function::atan2) {
      return (x * (*this)(first)-first * dx) / (x.power(2) + first.power(2));
    }
    for (std::size_t k = 0; k + 1 < arguments.size(); ++k) {
      if ((*this)(arguments[k]) != zero) return slope(function, x, math(expr));
    }
    if (dx == zero || function == Function::sign) return zero;
    if (function == Function::re || function == Function::im) return dx.call(function);
    if (function == Function::abs) {
      if (!graph_.has(x, trait::complex)) return x.call(Function::sign) * dx;
      return math(expr) * (dx / x).call(Function::re);
    }
    if (function != Function::jacobi) return slope(function, x, math(expr)) * dx;
    const Math a = math(arguments[1]);
    const Math b = math(arguments[2]);
    if (first == zero) return zero;
    const std::array<Expr, 4> lowered{first - 1, a + 1, b + 1, x};
    return (first + a + b + 1) / 2 * math(graph_.call(function, lowered)) * dx;
  }

  Expr of_callback(Expr expr) {
    const std::vector<Expr> arguments = graph_.arguments_of(expr);
    const auto callback = graph_.callback_of(expr);
    Math sum = math(zero);
    for (std::size_t k = 0; k < arguments.size(); ++k) {
      const Math inner = (*this)(arguments[k]);
      if (inner == zero) continue;
      const auto derivative = graph_.find_callback(callback->derivative(k));
      if (!derivative) {
        throw ExpressionError("cannot differentiate '" + callback->name() +
                              "': its plugin defines no derivative for it");
      }
      sum = sum + math(graph_.call(derivative, arguments)) * inner;
    }
    return sum;
  }

  Graph& graph_;
  Traits traits_;
  const SymbolRule& rule_;
  NodeMap done_;
};

Expr raised(Graph& graph, Symbol symbol, bool in_time) {
  ++(in_time ? symbol.time_order : symbol.space_order);
  return graph.symbol(symbol);
}

// Sends each node's weight down to its operands, parents first: reverse-mode differentiation, which
// visits a shared node once.
class Linearisation {
 public:
  Linearisation(Graph& graph, Expr root) : graph_(graph) {
    for_each_node(graph, {&root, 1}, trait::unknown, [&](Expr expr) { order_.push_back(expr); });
    send(root, one);
  }

  LinearForm result() {
    for (auto expr = order_.rbegin(); expr != order_.rend(); ++expr) {
      const Node node = graph_[*expr];
      const Expr weight = weights_.find(*expr);
      if (node.op == Op::symbol) {
        if (weight != zero) form_.entries.push_back({*expr, weight});
      } else if (node.op == Op::add) {
        send(node.a, weight);
        send(node.b, weight);
      } else if (node.op == Op::multiply && !graph_.has(node.a, trait::unknown)) {
        send(node.b, graph_.multiply(weight, node.a));
      } else if (node.op == Op::multiply && !graph_.has(node.b, trait::unknown)) {
        send(node.a, graph_.multiply(weight, node.b));
      } else if (node.op == Op::divide && !graph_.has(node.b, trait::unknown)) {
        send(node.a, graph_.divide(weight, node.b));
      } else {
        throw ExpressionError(
            "it is not linear in the unknowns, and only linear systems are solved");
      }
    }
    std::reverse(form_.entries.begin(), form_.entries.end());
    return std::move(form_);
  }

 private:
  void send(Expr expr, Expr weight) {
    if (graph_.has(expr, trait::unknown)) {
      weights_.insert(expr, graph_.add(std::max(weights_.find(expr), zero), weight));
    } else {
      form_.constant = graph_.add(form_.constant, graph_.multiply(weight, expr));
    }
  }

  Graph& graph_;
  std::vector<Expr> order_;
  NodeMap weights_;
  LinearForm form_;
};

}  // namespace

Expr differentiate(Graph& graph, Expr expr, Traits traits, const SymbolRule& rule) {
  return Differentiation(graph, traits, rule)(expr);
}

Expr partial(Graph& graph, Expr expr, Expr symbol) {
  return differentiate(graph, expr, graph[symbol].traits, [&](const Symbol& found) {
    return graph.symbol(found) == symbol ? one : zero;
  });
}

Expr total_derivative(Graph& graph, Expr expr, Symbol::Kind coordinate) {
  const bool in_time = coordinate == Symbol::time;
  return differentiate(graph, expr, trait::variable, [&](const Symbol& symbol) {
    const bool varies = symbol.kind == Symbol::field || symbol.kind == Symbol::solved_field ||
                        (symbol.kind == Symbol::data && !in_time);
    if (varies) return raised(graph, symbol, in_time);
    return symbol.kind == coordinate ? one : zero;
  });
}

Expr on_grid(Graph& graph, const Symbol& field, Expr position) {
  Math result{&graph, graph.symbol({.kind = Symbol::grid_field, .index = field.index})};
  if (field.time_order == 0 && field.space_order == 0) return result;
  const Math stretch = result.with(partial(graph, position, graph.symbol({Symbol::space_unit})));
  const auto by_space = [&](Math of) {
    const Expr along = differentiate(graph, of, trait::variable, [&](const Symbol& symbol) {
      if (symbol.kind == Symbol::grid_field) return raised(graph, symbol, false);
      return symbol.kind == Symbol::space_unit ? one : zero;
    });
    return of.with(along) / stretch;
  };
  for (int k = 0; k < field.space_order; ++k) result = by_space(result);
  if (field.time_order == 0) return result;
  if (field.time_order > 1) throw ExpressionError("a second derivative in time is not supported");
  const Expr at_fixed_unit =
      differentiate(graph, result, trait::variable, [&](const Symbol& symbol) {
        if (symbol.kind != Symbol::grid_field) return symbol.kind == Symbol::time ? one : zero;
        return graph.divide(raised(graph, symbol, true), graph.symbol({Symbol::speed}));
      });
  const Math drift = result.with(partial(graph, position, graph.symbol({Symbol::time})));
  return drift == zero ? at_fixed_unit : result.with(at_fixed_unit) - drift * by_space(result);
}

LinearForm linear_form(Graph& graph, Expr expr) { return Linearisation(graph, expr).result(); }

std::optional<int> polynomial_degree(const Graph& graph, Expr expr, Traits traits, int most) {
  NodeMap degrees;
  const auto too_high = static_cast<std::uint32_t>(most + 1);
  for_each_node(graph, {&expr, 1}, traits, [&](Expr part) {
    const Node node = graph[part];
    std::uint32_t degree = node.op == Op::symbol ? 1 : too_high;
    if (has_second_operand(node.op)) {
      const std::uint32_t a = degrees.find(node.a);
      const std::uint32_t b = degrees.find(node.b);
      const int count = graph.as_integer(node.b).value_or(-1);
      if (node.op == Op::add) degree = std::max(a, b);
      if (node.op == Op::multiply || (node.op == Op::divide && b == 0)) degree = a + b;
      if (node.op == Op::power && count > 0 && count <= most) degree = a * count;
    }
    degrees.insert(part, std::min(degree, too_high));
  });
  if (degrees.find(expr) == too_high) return std::nullopt;
  return static_cast<int>(degrees.find(expr));
}

}  // namespace spinfinity
