#include "foundation/expression/calculus.hpp"

#include <algorithm>
#include <array>

#include "foundation/expression/algebra.hpp"
#include "foundation/expression/callback.hpp"
#include "foundation/expression/functions.hpp"

namespace spinfinity {
namespace {

// f'(x), where `value` is f(x).
Expression slope(Function function, Expression x, Expression value) {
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
    case lambertw:
      return (-value).call(exp) / (1 + value);
    default:
      throw ExpressionError("cannot differentiate " + std::string(function_name(function)));
  }
}

class Differentiation {
 public:
  Differentiation(Graph& graph, Traits traits, const SymbolRule& rule, Expr leaf = no_expr)
      : graph_(graph), traits_(traits), rule_(rule), leaf_(leaf) {}

  Expression operator()(Expr expr) {
    if (!graph_.has(expr, traits_)) return wrap(zero);
    const Expr known = done_.find(expr);
    return wrap(known != no_expr ? known : done_.insert(expr, derive(expr)));
  }

 private:
  Expression wrap(Expr expr) { return {&graph_, expr}; }

  Expr derive(Expr expr) {
    const Node node = graph_[expr];
    if (leaf_ != no_expr && is_leaf(node.op)) return expr == leaf_ ? one : zero;
    if (node.op == Op::symbol) return std::max(rule_(graph_.symbol_of(expr)), zero);
    if (node.op == Op::function) return of_function(static_cast<Function>(node.code), expr);
    if (node.op == Op::callback) return of_callback(expr);
    if (node.op == Op::derivative) return graph_.rebuild(node, (*this)(node.a), no_expr);
    if (node.op > Op::derivative)
      throw ExpressionError("write the derivative inside the jump or the integral");
    const Expression a = wrap(node.a);
    const Expression b = wrap(node.b);
    const Expression da = (*this)(a);
    const Expression db = (*this)(b);
    if (da == zero && db == zero) return zero;
    if (node.op == Op::add) return da + db;
    if (node.op == Op::multiply) return da * b + a * db;
    if (node.op == Op::divide) return db == zero ? da / b : da / b - a * db / b.power(2);
    if (db == zero) return b * wrap(graph_.power(a, b - 1)) * da;
    return wrap(expr) * (db * a.call(Function::log) + b * da / a);
  }

  Expr of_function(Function function, Expr expr) {
    const std::vector<Expr> arguments = graph_.arguments_of(expr);
    const Expression first = wrap(arguments.front());
    const Expression x = wrap(arguments.back());
    if (function == Function::extreme) {
      return x.call(Function::heaviside) * (*this)(first) +
             (-x).call(Function::heaviside) * (*this)(arguments[1]);
    }
    const Expression dx = (*this)(x);
    if (function == Function::atan2) {
      return (x * (*this)(first)-first * dx) / (x.power(2) + first.power(2));
    }
    for (std::size_t k = 0; k + 1 < arguments.size(); ++k) {
      if ((*this)(arguments[k]) != zero) return slope(function, x, wrap(expr));
    }
    if (dx == zero || is_among(function, step_functions)) return zero;
    if (function == Function::re || function == Function::im || function == Function::precisely)
      return dx.call(function);
    if (function == Function::abs) {
      if (!graph_.has(x, trait::complex)) return x.call(Function::sign) * dx;
      return wrap(expr) * (dx / x).call(Function::re);
    }
    const auto shifted = [&](int by) {
      return wrap(graph_.call(function, std::array<Expr, 2>{first + by, x}));
    };
    if (function == Function::besselj || function == Function::bessely)
      return (shifted(-1) - shifted(1)) / 2 * dx;
    if (function == Function::flat) return (shifted(2) - first * shifted(1)) * dx;
    if (function != Function::jacobi) return slope(function, x, wrap(expr)) * dx;
    const Expression a = wrap(arguments[1]);
    const Expression b = wrap(arguments[2]);
    if (first == zero) return zero;
    const std::array<Expr, 4> lowered{first - 1, a + 1, b + 1, x};
    return (first + a + b + 1) / 2 * wrap(graph_.call(function, lowered)) * dx;
  }

  Expr of_callback(Expr expr) {
    const std::vector<Expr> arguments = graph_.arguments_of(expr);
    const auto callback = graph_.callback_of(expr);
    Expression sum = wrap(zero);
    for (std::size_t k = 0; k < arguments.size(); ++k) {
      const Expression inner = (*this)(arguments[k]);
      if (inner == zero) continue;
      const auto derivative = callback->derivative(k, graph_);
      if (!derivative) {
        throw ExpressionError("cannot differentiate '" + callback->name() +
                              "': its plugin defines no derivative for it");
      }
      sum = sum + wrap(graph_.call(derivative, arguments)) * inner;
    }
    return sum;
  }

  Graph& graph_;
  Traits traits_;
  const SymbolRule& rule_;
  /// If set, it takes the rule's place, and the derivative is by this symbol or operator.
  Expr leaf_;
  NodeMap done_;
};

Expr raised(Graph& graph, Symbol symbol, std::size_t axis) {
  ++symbol.orders[axis];
  return graph.symbol(symbol);
}

// The derivative by one unit of the grid, with the other units and the symbol for time held.
Expression by_unit(Expression of, std::size_t axis) {
  return of.with(differentiate(*of.graph, of, trait::variable, [&](const Symbol& symbol) {
    if (symbol.kind == Symbol::grid_field) return raised(*of.graph, symbol, axis);
    return symbol.kind == Symbol::unit && symbol.index == axis ? one : zero;
  }));
}

// The derivative by time, at a point that moves with the grid.
Expression along_the_grid(Expression of, Expr speed) {
  Graph& graph = *of.graph;
  return of.with(differentiate(graph, of, trait::variable, [&](const Symbol& symbol) {
    if (symbol.kind == Symbol::grid_field)
      return graph.divide(raised(graph, symbol, time_axis), speed);
    if (symbol.kind == Symbol::speed) {
      throw ExpressionError(
          "it holds a higher derivative in time than the equations, so it cannot be evaluated");
    }
    if (symbol.index != time_axis) return zero;
    if (symbol.kind == Symbol::unit) return graph.divide(one, speed);
    return symbol.kind == Symbol::coordinate ? one : zero;
  }));
}

}  // namespace

Expr differentiate(Graph& graph, Expr expr, Traits traits, const SymbolRule& rule) {
  return Differentiation(graph, traits, rule)(expr);
}

Expr partial(Graph& graph, Expr expr, Expr symbol) {
  return differentiate(
      graph, expand_derivatives(graph, expr), graph[symbol].traits,
      [&](const Symbol& found) { return graph.symbol(found) == symbol ? one : zero; });
}

Expr total_derivative(Graph& graph, Expr expr, std::size_t axis) {
  return differentiate(graph, expr, trait::variable, [&](const Symbol& symbol) {
    const bool varies = symbol.kind == Symbol::field || symbol.kind == Symbol::solved_field ||
                        (symbol.kind == Symbol::data && axis != time_axis);
    if (varies) return raised(graph, symbol, axis);
    return symbol.kind == Symbol::coordinate && symbol.index == axis ? one : zero;
  });
}

Expr total_derivative(Graph& graph, Expr expr, const Orders& orders) {
  for (std::size_t axis = 0; axis < max_axes; ++axis) {
    for (int k = 0; k < orders[axis]; ++k) expr = total_derivative(graph, expr, axis);
  }
  return expr;
}

Expr derivative_as_written(Graph& graph, Expr expr, std::size_t axis) {
  const Traits form_matters = trait::piecewise | (axis == time_axis ? 0 : trait::unknown);
  if (graph[expr].op == Op::symbol || !graph.has(expr, form_matters) ||
      graph.has(expr, trait::non_local)) {
    return total_derivative(graph, expr, axis);
  }
  return graph.linear_operator(Op::derivative, expr, axis);
}

Expr expand_derivatives(Graph& graph, Expr expr) {
  return replace_operators(graph, expr, trait::derivative, [&](const Node& node, Expr of) {
    return node.op == Op::derivative ? total_derivative(graph, of, node.code) : no_expr;
  });
}

Expr chain_rule(Graph& graph, const Symbol& field, const PerAxis<Expr>& places, Expr speed) {
  Expression result{&graph, graph.symbol({.kind = Symbol::grid_field, .index = field.index})};
  const auto by_coordinate = [&](Expression of, std::size_t axis) {
    return by_unit(of, axis) / by_unit(of.with(places[axis]), axis);
  };
  for (std::size_t axis = first_space_axis; axis < max_axes; ++axis) {
    for (int k = 0; k < field.orders[axis]; ++k) result = by_coordinate(result, axis);
  }
  for (int k = 0; k < field.orders[time_axis]; ++k) {
    Expression rate = along_the_grid(result, speed);
    for (std::size_t axis = first_space_axis; axis < max_axes; ++axis) {
      if (!graph.has(places[axis], trait::time)) continue;
      rate = rate - along_the_grid(result.with(places[axis]), speed) * by_coordinate(result, axis);
    }
    result = rate;
  }
  return result;
}

Expr slope_by(Graph& graph, Expr expr, Expr unknown) {
  const SymbolRule none;
  return Differentiation(graph, trait::unknown, none, unknown)(expr);
}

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
