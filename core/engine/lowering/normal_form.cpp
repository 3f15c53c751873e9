#include "engine/lowering/normal_form.hpp"

#include <algorithm>
#include <utility>

#include "engine/lowering/free_constants.hpp"
#include "engine/lowering/system.hpp"
#include "engine/lowering/time_order.hpp"
#include "engine/mesh/steps.hpp"
#include "foundation/expression/calculus.hpp"

namespace spinfinity {
namespace {

// Under a time map dt/du vanishes toward the end, so a field's time derivative there cannot be had
// from its values. So a boundary row is differentiated in time, if the equations then turn it into
// a row for other fields.
void differentiate_boundary_rows(Model& model) {
  if (!model.crowds_the_end() || model.count_rows(SPF_ROW_BOUNDARY) == 0 || model.sets > 1) return;
  Graph& graph = model.graph;
  if (!find_corners(graph, model, Coefficients(graph, model), harmless_disagreement(model)).empty())
    return;
  const auto orders = [&](Expr expr, std::size_t axis) {
    return field_orders(graph, {&expr, 1}, model.fields.size(), axis);
  };
  for (Row& row : model.rows) {
    if (row.kind != SPF_ROW_BOUNDARY ||
        (row.place.kind != Place::start && row.place.kind != Place::end) ||
        graph.has(row.residual, trait::non_local | trait::given | trait::piecewise)) {
      continue;
    }
    const Expr stated = expand_derivatives(graph, row.residual);
    const std::size_t across = row.place.axis;
    if (std::ranges::max(orders(stated, time_axis)) > 0 ||
        std::ranges::max(model.orders(across)) < 2)
      continue;
    try {
      const Expr rate = Rewriter(graph, trait::unknown, [&](Symbol symbol) {
        if (symbol.kind != Symbol::field || symbol.orders[time_axis] == 0) return no_expr;
        Orders in_space = std::exchange(symbol.orders, {1});
        in_space[time_axis] = 0;
        return total_derivative(graph, without_time_derivatives(graph, model, graph.symbol(symbol)),
                                in_space);
      })(total_derivative(graph, stated, time_axis));
      if (std::ranges::max(orders(rate, time_axis)) == 0 &&
          std::ranges::max(orders(rate, across)) <= std::ranges::max(orders(stated, across)))
        row.residual = rate;
    } catch (const ExpressionError&) {
      continue;  // A plugin's function may have no derivative.
    }
  }
}

}  // namespace

Model normal_form(Model model) {
  // Lowering the order carries out the time derivatives, and would lose those of steps.
  for (std::size_t k = 0; model.time() != nullptr && k < model.rows.size(); ++k)
    delta_points(model.graph, model, *model.time(), model.rows[k]);
  model = first_order_in_time(std::move(model));
  differentiate_boundary_rows(model);
  return with_free_constants_fixed(std::move(model));
}

}  // namespace spinfinity
