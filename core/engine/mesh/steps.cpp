#include "engine/mesh/steps.hpp"

#include <algorithm>
#include <set>

#include "engine/mesh/roots.hpp"
#include "foundation/expression/calculus.hpp"
#include "foundation/expression/complex.hpp"
#include "foundation/expression/evaluation.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

class DeltaSearch {
 public:
  DeltaSearch(Graph& graph, const Model& model, const Axis& axis, const Row& row)
      : graph_(graph), model_(model), axis_(axis), row_(row) {}

  std::vector<Expr> points() {
    search(row_.residual, 0, false);
    return std::move(found_);
  }

 private:
  // `depth` counts the derivatives around the expression. In a coefficient, it multiplies a field.
  void search(Expr expr, int depth, bool in_coefficient) {
    if (!graph_.has(expr, trait::piecewise) || !graph_.has(expr, trait::derivative) ||
        !seen_.emplace(expr, depth, in_coefficient).second) {
      return;
    }
    const Node node = graph_[expr];
    if (node.op == Op::derivative && node.code == axis_.index)
      examine(expand_derivatives(graph_, node.a), ++depth, in_coefficient);
    const bool is_product = node.op == Op::multiply || node.op == Op::divide;
    search(node.a, depth, in_coefficient || (is_product && graph_.has(node.b, trait::unknown)));
    if (has_second_operand(node.op))
      search(node.b, depth, in_coefficient || (is_product && graph_.has(node.a, trait::unknown)));
  }

  [[nodiscard]] double value(Expr constant) const {
    return constant_value<double>(graph_, constant);
  }

  std::vector<Expr> jumps_of(Expr operand) {
    std::vector<Expr> points = rough_points(graph_, model_, axis_, operand, step_functions);
    std::erase_if(points,
                  [&](Expr point) { return !jumps_at(graph_, axis_, operand, value(point)); });
    return points;
  }

  void examine(Expr operand, int depth, bool in_coefficient) {
    const std::vector<Expr> fixed = jumps_of(operand);
    require_no_moving_step(operand);
    if (fixed.empty()) return;
    const Expr expanded = expand_derivatives(graph_, row_.residual);
    const int order =
        std::ranges::max(field_orders(graph_, {&expanded, 1}, model_.fields.size(), axis_.index));
    const bool moves = grid_moves(graph_, axis_);
    if (axis_.role == Role::time || moves || in_coefficient || depth > order ||
        row_.kind != SPF_ROW_EQUATION) {
      throw ExpressionError("the derivative of the step at " + axis_.name + " = " +
                            shortest(value(fixed[0])) + " is a delta function; " +
                            (axis_.role == Role::time
                                 ? "take what is under the derivative as a field"
                             : moves ? "it needs a map that does not move"
                                     : "state its effect there as a row with jump(...)"));
    }
    found_.insert(found_.end(), fixed.begin(), fixed.end());
  }

  // A step whose place depends on other coordinates shows once those are given values.
  void require_no_moving_step(Expr operand) {
    const auto others = static_cast<Traits>(trait::position & ~trait::along(axis_.index));
    const auto moves = [&](Expr part) {
      return graph_.is_call(part, step_functions) && graph_.has(part, others) &&
             graph_.has(part, trait::along(axis_.index));
    };
    std::vector<Expr> moving;
    for_each_node(graph_, {&operand, 1}, trait::piecewise, [&](Expr part) {
      if (moves(part)) moving.push_back(part);
    });
    constexpr int lines = 32;
    for (int k = 0; k < lines && !moving.empty(); ++k) {
      Rewriter on_line(graph_, others, [&](const Symbol& symbol) {
        if (symbol.kind != Symbol::coordinate || symbol.index == axis_.index) return no_expr;
        return graph_.number(inside(graph_, *model_.axis(symbol.index), (k + 0.47) / lines));
      });
      for (const Expr step : moving) {
        for (const Expr point :
             rough_points(graph_, model_, axis_, on_line(step), step_functions)) {
          if (!jumps_at(graph_, axis_, on_line(operand), value(point))) continue;
          throw ExpressionError("a step under a derivative by " + axis_.name +
                                " is a delta function, which must lie at a fixed value of " +
                                axis_.name);
        }
      }
    }
  }

  Graph& graph_;
  const Model& model_;
  const Axis& axis_;
  const Row& row_;
  std::set<std::tuple<Expr, int, bool>> seen_;
  std::vector<Expr> found_;
};

}  // namespace

bool jumps_at(Graph& graph, const Axis& axis, Expr expr, double point) {
  const Parts parts = ComplexSplitter(graph)(expr);
  const double length =
      std::abs(constant_value<double>(graph, axis.end) - constant_value<double>(graph, axis.start));
  const double near = 1e-14 * std::max(std::isfinite(length) ? length : 1, std::abs(point));
  const PrecisionScope scope(200);
  const auto side = [&](Expr part, const Big& x) {
    return value_at<Big>(graph, part, [&](const Symbol& of) {
      if (of.kind == Symbol::coordinate && of.index == axis.index) return x;
      return Big(0.5 + 0.4 * std::sin(static_cast<double>(graph.symbol(of))));
    });
  };
  const auto jumps = [&](Expr part) {
    const auto gap = [&](double width) {
      return magnitude(side(part, Big(point) + width) - side(part, Big(point) - width));
    };
    return gap(near) > gap(100 * near) / 2;
  };
  return jumps(parts.real) || jumps(parts.imaginary);
}

std::vector<Expr> rough_points(Graph& graph, const Model& model, const Axis& axis, Expr expr,
                               std::span<const Function> functions) {
  std::vector<Expr> arguments;
  for_each_node(graph, {&expr, 1}, trait::piecewise, [&](Expr part) {
    if (graph.is_call(part, functions) &&
        (graph[part].traits & (trait::variable | trait::complex)) == trait::along(axis.index)) {
      arguments.push_back(graph.arguments_of(part).back());
    }
  });
  std::vector<Expr> points;
  for (const Expr argument : arguments) {
    const std::vector<Expr> roots =
        sign_changes(graph, expand_derivatives(graph, argument), axis, model.digits);
    points.insert(points.end(), roots.begin(), roots.end());
  }
  return points;
}

std::vector<Expr> delta_points(Graph& graph, const Model& model, const Axis& axis,
                               const Row& row) try {
  if (row.kind == SPF_ROW_CONSTRAINT) return {};
  return DeltaSearch(graph, model, axis, row).points();
} catch (const ExpressionError& error) {
  refuse(row.origin, error.what());
}

bool grid_moves(const Graph& graph, const Axis& axis) {
  return axis.role == Role::space && graph.has(axis.map.position, trait::time);
}

}  // namespace spinfinity
