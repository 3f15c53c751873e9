#include "engine/lowering/corners.hpp"

#include <algorithm>

#include "engine/lowering/time_order.hpp"
#include "engine/mesh/steps.hpp"
#include "foundation/expression/linear_form.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

class CornerSearch {
 public:
  CornerSearch(Graph& graph, const Model& model, const Coefficients& coefficients, double harmless)
      : graph_(graph),
        model_(model),
        coefficients_(coefficients),
        harmless_(harmless),
        start_(value(model.time()->start)) {}

  void add_rows(bool differentiated) {
    for (const Row& row : model_.rows) {
      const Place& place = row.place;
      if (row.kind != SPF_ROW_BOUNDARY || graph_.has(row.residual, trait::non_local) ||
          (place.kind != Place::start && place.kind != Place::end)) {
        continue;
      }
      const Axis& axis = *model_.axis(place.axis);
      const double position = value(place.kind == Place::start ? axis.start : axis.end);
      Expr residual = expand_derivatives(graph_, row.residual);
      if (differentiated)
        residual =
            without_time_derivatives(graph_, model_, total_derivative(graph_, residual, time_axis));
      const auto add = [&](double time, const std::string& what) {
        found.push_back({time, axis.index, position,
                         row.origin.location() + ": " + what + " at the corner " +
                             model_.time()->name + " = " + shortest(time) + ", " + axis.name +
                             " = " + shortest(position)});
      };
      if (std::isfinite(position) && disagrees(residual, axis.index, position))
        add(start_, differentiated ? "the data disagree with this row's change in time"
                                   : "the data disagree with this row");
      for (const Expr time :
           rough_points(graph_, model_, *model_.time(), residual, step_functions)) {
        if (!differentiated && jumps_at(graph_, *model_.time(), residual, value(time)))
          add(value(time), "this row jumps");
      }
    }
  }

  // An equation that loses its time derivatives at the start is a condition on the data.
  void require_equations_hold() {
    for (const Row& row : model_.rows) {
      if (row.kind != SPF_ROW_EQUATION) continue;
      const Expr residual = expand_derivatives(graph_, row.residual);
      const auto is_rate = [&](const LinearForm::Entry& entry) {
        return graph_[entry.unknown].orders % 16 > 0;
      };
      if (std::ranges::none_of(slopes_of(graph_, residual), is_rate)) continue;
      const Expr at_start =
          substitute(graph_, residual, graph_.coordinate(time_axis), model_.time()->start);
      if (!disagrees(at_start, time_axis, start_)) continue;
      refuse(row.origin, "at " + model_.time()->name + " = " + shortest(start_) +
                             " this equation has no time derivative, and the data break it; no "
                             "grid can mend that");
    }
  }

  void add_steps_in_the_data() {
    for (const Field& field : model_.fields) {
      for (const Axis& axis : model_.space()) {
        if (field.initial.empty() || coefficients_.order(axis.index) == 0) continue;
        for (const Expr point :
             rough_points(graph_, model_, axis, field.initial[0], step_functions)) {
          if (!jumps_at(graph_, axis, field.initial[0], value(point))) continue;
          found.push_back({start_, axis.index, value(point),
                           "the data of " + field.name + " jump at " + axis.name + " = " +
                               shortest(value(point))});
        }
      }
    }
  }

  std::vector<Corner> found;

 private:
  [[nodiscard]] double value(Expr constant) const {
    return constant_value<double>(graph_, constant);
  }

  // Each term is measured by its largest value on the first slice.
  bool disagrees(Expr residual, std::size_t axis, double position) {
    const LinearForm form = linear_form(graph_, residual);
    bool has_data = true;
    Rewriter at_start(graph_, trait::unknown, [&](const Symbol& symbol) {
      if (!graph_.has(graph_.symbol(symbol), trait::unknown)) return no_expr;
      has_data &= symbol.kind == Symbol::field && symbol.orders[time_axis] == 0 &&
                  !model_.fields[symbol.index].initial.empty();
      if (!has_data) return zero;
      const Expr data = expand_derivatives(graph_, model_.fields[symbol.index].initial[0]);
      return total_derivative(graph_, data, symbol.orders);
    });
    std::vector<Expr> terms{form.constant, at_start(form.nonlinear)};
    for (const auto& [unknown, coefficient] : form.entries)
      terms.push_back(graph_.multiply(coefficient, at_start(unknown)));
    if (!has_data) return false;
    const auto is_unknown = [&](Expr term) { return graph_.has(term, trait::given); };
    if (std::ranges::any_of(terms, is_unknown)) return false;

    Units<long double> points = coefficients_.samples;
    points[time_axis] = {start_};
    if (axis != time_axis) points[axis].insert(points[axis].begin(), position);
    Extents extents = one_point;
    for (const Axis& each : model_.space()) extents[each.index] = points[each.index].size();
    Evaluation<long double> at = on_coordinates(graph_, std::move(points));
    ComplexSplitter split(graph_);
    long double size = 0;
    long double excess = 0;
    for (const std::size_t component : {0, 1}) {
      for_each_index(extents, [&](const Index& index, std::size_t /*offset*/) {
        long double sum = 0;
        for (const Expr term : terms) {
          const long double part = at(split(term)[component]).at(index);
          sum += part;
          if (std::isfinite(part)) size = std::max(size, std::abs(part));
        }
        if (index[axis] == 0 && std::isfinite(sum)) excess = std::max(excess, std::abs(sum));
      });
    }
    return excess > harmless_ * std::max(size, size_of_the_data(form));
  }

  // The terms may all be small because the data are a pulse that the samples miss.
  [[nodiscard]] long double size_of_the_data(const LinearForm& form) const {
    long double size = 0;
    Evaluation<long double> at = on_coordinates(graph_, coefficients_.samples);
    for (const auto& [unknown, coefficient] : form.entries) {
      const Symbol symbol = graph_.symbol_of(unknown);
      long double term = coefficients_.size_of(graph_, coefficients_.data[symbol.index], at) *
                         coefficients_.size_of(graph_, ComplexSplitter(graph_)(coefficient), at);
      for (std::size_t axis = first_space_axis; axis < max_axes; ++axis)
        term /= symbol.orders[axis] > 0 ? std::pow(coefficients_.lengths[axis], symbol.orders[axis])
                                        : 1;
      size = std::max(size, term);
    }
    return size;
  }

  Graph& graph_;
  const Model& model_;
  const Coefficients& coefficients_;
  double harmless_, start_;
};

}  // namespace

std::vector<Corner> find_corners(Graph& graph, const Model& model, const Coefficients& coefficients,
                                 double harmless) try {
  if (model.time() == nullptr) return {};
  CornerSearch search(graph, model, coefficients, harmless);
  search.add_rows(false);
  if (coefficients.degenerates_at(graph, constant_value<long double>(graph, model.time()->start)))
    CornerSearch(graph, model, coefficients, std::max(harmless, 1e-9)).require_equations_hold();
  search.add_steps_in_the_data();
  return std::move(search.found);
} catch (const ExpressionError&) {
  return {};  // A plugin's function may have no derivative.
}

std::vector<Corner> find_mild_corners(Graph& graph, const Model& model,
                                      const Coefficients& coefficients, double harmless) try {
  if (model.time() == nullptr) return {};
  CornerSearch search(graph, model, coefficients, harmless);
  search.add_rows(true);
  return std::move(search.found);
} catch (const ExpressionError&) {
  return {};
}

}  // namespace spinfinity
