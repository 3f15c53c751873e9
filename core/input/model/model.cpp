#include "input/model/model.hpp"

#include <algorithm>
#include <cmath>

#include "foundation/expression/linear_form.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity {

std::string Axis::map_names() const {
  std::vector<std::string> names;
  names.reserve(maps.size());
  for (const Choice& each : maps) names.push_back(each.name());
  return join(names, " + ");
}

const Axis* Model::axis(std::size_t index) const {
  const auto found =
      std::find_if(axes.begin(), axes.end(), [&](const Axis& each) { return each.index == index; });
  return found != axes.end() ? &*found : nullptr;
}

bool Model::is_solved_for(std::size_t scalar) const {
  scalar %= scalars.size() + scalar_outputs.size();
  return scalar < scalars.size() ||
         graph.has(scalar_outputs[scalar - scalars.size()].value, trait::unknown);
}

bool Model::is_nonlinear() const {
  return std::ranges::any_of(rows, [&](const Row& row) {
    return row.kind != SPF_ROW_CONSTRAINT && !is_linear(graph, row.residual);
  });
}

std::size_t Model::count_rows(int kind) const {
  return std::count_if(rows.begin(), rows.end(), [&](const Row& row) { return row.kind == kind; });
}

std::vector<Expr> Model::residuals(int kind) const {
  std::vector<Expr> found;
  for (const Row& row : rows) {
    if (row.kind == kind) found.push_back(row.residual);
  }
  return found;
}

std::vector<int> Model::orders(std::size_t along) const {
  std::vector<Expr> imposed;
  for (const Row& row : rows) {
    if (row.kind != SPF_ROW_CONSTRAINT) imposed.push_back(row.residual);
  }
  return field_orders(graph, imposed, fields.size(), along);
}

bool same_point(double a, double b) {
  return a == b || std::abs(a - b) <= 1e-15 * std::min(std::abs(a), std::abs(b));
}

Expr for_set(Graph& graph, const Model& model, Expr expr, std::size_t set) {
  if (!graph.has(expr, trait::given)) return expr;
  return Rewriter(graph, trait::given, [&](Symbol symbol) {
    if (symbol.kind != Symbol::data) {
      if (model.children[symbol.owner].is_initial) symbol.set = set;
      return graph.symbol(symbol);
    }
    return total_derivative(graph, model.data[symbol.index].values[set], symbol.orders);
  })(expr);
}

std::vector<int> field_orders(const Graph& graph, std::span<const Expr> expressions,
                              std::size_t fields, std::size_t axis) {
  std::vector<int> orders(fields, -1);
  // For each node, one more than the most derivatives under which it has been seen.
  NodeMap seen;
  const auto walk = [&](const auto& self, Expr expr, int outer) -> void {
    if (!graph.has(expr, trait::unknown) || static_cast<int>(seen.find(expr)) > outer) return;
    seen.insert(expr, outer + 1);
    const Node node = graph[expr];
    if (node.op == Op::symbol && node.code == Symbol::field) {
      const Symbol field = graph.symbol_of(expr);
      orders[field.index] = std::max(orders[field.index], field.orders[axis] + outer);
    }
    if (node.op == Op::derivative && node.code == axis) ++outer;
    if (has_first_operand(node.op)) self(self, node.a, outer);
    if (has_second_operand(node.op)) self(self, node.b, outer);
  };
  for (const Expr expr : expressions) walk(walk, expr, 0);
  return orders;
}

}  // namespace spinfinity
