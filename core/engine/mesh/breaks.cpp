#include "engine/mesh/breaks.hpp"

#include <algorithm>

#include "engine/mesh/roots.hpp"
#include "foundation/expression/calculus.hpp"
#include "foundation/expression/complex.hpp"
#include "foundation/expression/evaluation.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

template <class Predicate>
std::vector<Expr> nodes_where(const Graph& graph, Expr expr, Traits traits, Predicate matches) {
  std::vector<Expr> found;
  for_each_node(graph, {&expr, 1}, traits, [&](Expr part) {
    if (matches(part)) found.push_back(part);
  });
  return found;
}

std::vector<Expr> steps_in(const Graph& graph, Expr expr, bool with_kinks) {
  return nodes_where(graph, expr, trait::piecewise, [&](Expr part) {
    return graph.is_call(part, Function::sign) ||
           (with_kinks && graph.is_call(part, Function::abs));
  });
}

class BreakFinder {
 public:
  BreakFinder(Graph& graph, const Model& model, const Axis& axis)
      : graph_(graph),
        model_(model),
        axis_(axis),
        moves_(axis.role == Role::space && graph.has(axis.map.position, trait::time)) {}

  std::vector<Expr> points() {
    // A given n is that of the whole axis, unless the run file speaks of domains.
    const bool may_split =
        !moves_ && (!axis_.n_is_fixed || axis_.settings.find("domains") != nullptr);
    for (const Row& row : model_.rows) {
      if (row.kind == SPF_ROW_CONSTRAINT) continue;
      if (row.place.kind == Place::point && row.place.axis == axis_.index) add_point_row(row);
      if (!graph_.has(row.residual, trait::piecewise)) continue;
      try {
        if (row.kind == SPF_ROW_EQUATION) add_steps_under_derivatives(row);
        const bool along = row.place.kind == Place::everywhere || row.place.axis != axis_.index ||
                           row.place.kind == Place::whole;
        if (!may_split || !along) continue;
        for (const Expr step : steps_in(graph_, row.residual, true)) {
          const std::vector<Expr> roots = roots_of(step);
          found_.insert(found_.end(), roots.begin(), roots.end());
        }
      } catch (const ExpressionError& error) {
        refuse(row.origin, error.what());
      }
    }
    if (found_.empty()) return axis_.breaks;
    found_.insert(found_.end(), axis_.breaks.begin(), axis_.breaks.end());
    return in_order();
  }

 private:
  [[nodiscard]] double value(Expr constant) const {
    return constant_value<double>(graph_, constant);
  }

  // Of points that only rounding tells apart, the first found is the exact one.
  [[nodiscard]] std::vector<Expr> in_order() const {
    std::vector<std::pair<double, std::size_t>> sorted;
    for (std::size_t k = 0; k < found_.size(); ++k)
      sorted.emplace_back(axis_.sign * value(found_[k]), k);
    std::sort(sorted.begin(), sorted.end());
    std::vector<Expr> points;
    for (auto first = sorted.begin(); first != sorted.end();) {
      std::size_t earliest = first->second;
      const double place = first->first;
      for (; first != sorted.end() && same_point(first->first, place); ++first)
        earliest = std::min(earliest, first->second);
      points.push_back(found_[earliest]);
    }
    return points;
  }

  void add_point_row(const Row& row) {
    if (moves_) {
      refuse(row.origin, "the map '" + axis_.map_names() +
                             "' moves the grid, so a row cannot stay at an interior point");
    }
    if (holds_jump(graph_, row.residual)) found_.push_back(row.place.position);
  }

  [[nodiscard]] bool is_along_the_axis(Expr step) const {
    return (graph_[step].traits & (trait::variable | trait::complex)) == trait::along(axis_.index);
  }

  std::vector<Expr> roots_of(Expr step) {
    if (!is_along_the_axis(step)) return {};
    return sign_changes(graph_, expand_derivatives(graph_, graph_[step].a), axis_, model_.digits);
  }

  // Whether it differs between the two sides of a point, for fields that do not.
  bool jumps_at(Expr expr, double point) {
    const Parts parts = ComplexSplitter(graph_)(expr);
    const double length = std::abs(value(axis_.end) - value(axis_.start));
    const double scale = std::isfinite(length) ? length : std::max(1.0, std::abs(point));
    const PrecisionScope scope(200);
    const auto gap = [&](double width) {
      const auto side = [&](const Big& x) {
        return value_at<Big>(
            graph_, graph_.add(parts.real, parts.imaginary), [&](const Symbol& of) {
              if (of.kind == Symbol::coordinate && of.index == axis_.index) return x;
              return Big(0.5 + 0.4 * std::sin(static_cast<double>(graph_.symbol(of))));
            });
      };
      return magnitude(side(Big(point) + width) - side(Big(point) - width));
    };
    const double near = 1e-14 * std::max(scale, std::abs(point));
    return gap(near) > gap(100 * near) / 2;
  }

  // The derivative of a step is a delta function, which only a break can represent.
  void add_steps_under_derivatives(const Row& row) {
    const auto is_derivative = [&](Expr part) {
      return graph_[part].op == Op::derivative && graph_[part].code == axis_.index;
    };
    std::vector<Expr> in_coefficients;
    for (const auto& entry : linear_form(graph_, row.residual).entries) {
      for (const Expr part :
           nodes_where(graph_, entry.coefficient, trait::piecewise, is_derivative))
        in_coefficients.push_back(part);
    }
    for (const Expr derivative :
         nodes_where(graph_, row.residual, trait::piecewise, is_derivative)) {
      const Expr operand = expand_derivatives(graph_, graph_[derivative].a);
      for (const Expr step : steps_in(graph_, operand, false)) {
        if (!graph_.has(step, trait::along(axis_.index))) continue;
        if (!is_along_the_axis(step) && graph_.has(operand, trait::unknown)) {
          throw ExpressionError("a step under a derivative by " + axis_.name +
                                " must lie at a fixed value of " + axis_.name);
        }
        for (const Expr root : roots_of(step)) {
          if (!jumps_at(operand, value(root))) continue;
          if (axis_.role == Role::time || moves_ ||
              std::count(in_coefficients.begin(), in_coefficients.end(), derivative) > 0) {
            throw ExpressionError(advice_on_delta(root));
          }
          found_.push_back(root);
        }
      }
    }
  }

  [[nodiscard]] std::string advice_on_delta(Expr root) const {
    return "the derivative of the step at " + axis_.name + " = " + shortest(value(root)) +
           " is a delta function; " +
           (axis_.role == Role::time ? "take what is under the derivative as a field"
            : moves_                 ? "it needs a map that does not move"
                                     : "state its effect there as a row with jump(...)");
  }

  Graph& graph_;
  const Model& model_;
  const Axis& axis_;
  bool moves_;
  std::vector<Expr> found_;
};

}  // namespace

bool holds_jump(const Graph& graph, Expr expr) {
  const auto is_jump = [&](Expr part) { return graph[part].op == Op::jump; };
  return graph.has(expr, trait::non_local) &&
         !nodes_where(graph, expr, trait::non_local, is_jump).empty();
}

std::vector<Expr> break_points(Graph& graph, const Model& model, const Axis& axis) {
  return BreakFinder(graph, model, axis).points();
}

}  // namespace spinfinity
