#include "engine/lowering/free_constants.hpp"

#include <algorithm>

#include "engine/mesh/breaks.hpp"
#include "foundation/expression/calculus.hpp"

namespace spinfinity {
namespace {

// Whether the row changes if a constant is added to the field.
bool sees_constant(Graph& graph, const Row& row, std::size_t field) {
  const Expr expanded = expand_derivatives(graph, row.residual);
  // A constant has no jump.
  const Expr local =
      replace_operators(graph, expanded, trait::non_local,
                        [](const Node& node, Expr of) { return node.op == Op::jump ? zero : of; });
  const Expr bare = graph.symbol({Symbol::field, field});
  bool found = false;
  for_each_node(graph, {&local, 1}, trait::unknown, [&](Expr part) { found |= part == bare; });
  return found;
}

int order_of(const Model& model, const Row& row, std::size_t field) {
  return field_orders(model.graph, {&row.residual, 1}, model.fields.size(),
                      first_space_axis)[field];
}

// Whether the faces have all their conditions without the rows that are at no face.
bool has_a_row_to_spare(const Model& model) {
  if (model.space().size() > 1) return true;
  int open = 0;
  if (!model.space().front().periodic) {
    for (const int order : field_orders(model.graph, model.residuals(SPF_ROW_EQUATION),
                                        model.fields.size(), first_space_axis))
      open += std::max(order, 0);
  }
  for (const Row& row : model.rows) {
    if (row.kind == SPF_ROW_BOUNDARY && !row.fixes && !holds_jump(model.graph, row.residual))
      --open;
  }
  return open < 0;
}

void fix_constant(Model& model, std::size_t field) {
  Row* fixing = nullptr;
  Row* equation = nullptr;
  for (Row& row : model.rows) {
    if (row.kind == SPF_ROW_CONSTRAINT) continue;
    if (row.kind == SPF_ROW_EQUATION &&
        (equation == nullptr || order_of(model, row, field) > order_of(model, *equation, field))) {
      equation = &row;
    }
    if (!sees_constant(model.graph, row, field)) continue;
    const bool one_number = row.place.kind == Place::whole ||
                            (row.place.kind != Place::everywhere && model.space().size() == 1);
    if (fixing != nullptr || row.kind != SPF_ROW_BOUNDARY || !one_number) return;
    fixing = &row;
  }
  if (fixing == nullptr || equation == nullptr) return;
  // A row too many at an end is a mistake.
  const bool at_an_end = fixing->place.kind == Place::start || fixing->place.kind == Place::end;
  if (at_an_end || holds_jump(model.graph, fixing->residual)) return;
  if (model.time() != nullptr) {
    if (model.space().size() == 1 && model.fields[field].initial.empty()) fixing->fixes = field;
    return;
  }
  const Expr multiplier = model.graph.symbol({Symbol::scalar, model.scalars.size()});
  equation->residual = model.graph.add(equation->residual, multiplier);
  fixing->kind = SPF_ROW_CONDITION;
  model.multipliers.emplace_back(model.scalars.size(), fixing->origin);
  model.scalars.push_back(model.fields[field].name + "_multiplier");
}

}  // namespace

Model with_free_constants_fixed(Model model) {
  const auto is_inside = [](const Row& row) {
    return row.kind == SPF_ROW_BOUNDARY &&
           (row.place.kind == Place::whole || row.place.kind == Place::point);
  };
  if (std::none_of(model.rows.begin(), model.rows.end(), is_inside)) return model;
  for (std::size_t field = 0; field < model.fields.size() && has_a_row_to_spare(model); ++field)
    fix_constant(model, field);
  return model;
}

}  // namespace spinfinity
