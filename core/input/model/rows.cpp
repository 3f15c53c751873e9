// The part of ModelBuilder that records rows and initial values, and checks that they fit together.
#include <algorithm>

#include "foundation/expression/calculus.hpp"
#include "foundation/expression/evaluation.hpp"
#include "foundation/support/text.hpp"
#include "input/model/builder.hpp"
#include "input/settings/options.hpp"

namespace spinfinity {

const Axis* ModelBuilder::axis_of(Expr coordinate) const {
  const Node node = graph_[coordinate];
  const bool is_coordinate = node.op == Op::symbol && node.code == Symbol::coordinate;
  return is_coordinate ? model_.axis(graph_.symbol_of(coordinate).index) : nullptr;
}

void ModelBuilder::initial(Expr field, Expr value) {
  const Symbol symbol = graph_.symbol_of(field);
  const int order = symbol.orders[time_axis];
  if (graph_[field].op != Op::symbol ||
      field != graph_.symbol({Symbol::field, symbol.index, {order}})) {
    throw Misuse("it gives an initial value to something that is no field");
  }
  if (graph_.has(value, trait::unknown | trait::label))
    throw Misuse("an initial value holds an unknown or a label");
  std::vector<Expr>& values = model_.fields[symbol.index].initial;
  values.resize(std::max<std::size_t>(values.size(), order + 1), no_expr);
  values[order] = expand_derivatives(graph_, value);
}

void ModelBuilder::guess(Expr unknown, Expr value) {
  if (graph_[unknown].op != Op::symbol || !graph_.has(unknown, trait::unknown) ||
      graph_[unknown].orders != 0) {
    throw Misuse("it gives a guess for something that is no field and no scalar");
  }
  if (graph_.has(value, trait::unknown | trait::label | trait::non_local))
    throw Misuse("a guess holds an unknown or a label");
  model_.guesses[unknown] = expand_derivatives(graph_, value);
  note_complex(value);
}

void ModelBuilder::add_guesses(Value& table) {
  std::vector<std::string> names;
  names.reserve(model_.fields.size() + model_.scalars.size());
  for (const Field& field : model_.fields) names.push_back(field.name);
  names.insert(names.end(), model_.scalars.begin(), model_.scalars.end());
  expect_keys(table, names);
  for (std::size_t k = 0; k < names.size(); ++k) {
    const Value* formula = table.find(names[k]);
    if (formula == nullptr) continue;
    const bool is_field = k < model_.fields.size();
    const Expr value = read_input(*formula, Use::as_a_guess);
    if (graph_.has(value, trait::unknown | trait::label | trait::non_local | trait::given) ||
        (!is_field && graph_.has(value, trait::position))) {
      refuse(formula->origin,
             is_field ? "a guess may use coordinates and parameters, but no field, jump or integral"
                      : "the guess for a scalar must be a constant");
    }
    guess(graph_.symbol(is_field ? Symbol{Symbol::field, k}
                                 : Symbol{Symbol::scalar, k - model_.fields.size()}),
          value);
  }
}

int ModelBuilder::order(Expr field, Expr coordinate) {
  const Axis* axis = axis_of(coordinate);
  const Symbol symbol = graph_.symbol_of(field);
  if (axis == nullptr || graph_[field].op != Op::symbol || symbol.kind != Symbol::field)
    throw Misuse("it asks for the order of something that is no field, or in no coordinate");
  return std::max(model_.orders(axis->index)[symbol.index], 0);
}

void ModelBuilder::row(int kind, Expr residual, Expr coordinate, int edge, const Origin& origin) {
  if (kind < SPF_ROW_EQUATION || kind > SPF_ROW_CONSTRAINT)
    throw Misuse("it states a row of an unknown kind");
  if (kind == SPF_ROW_EQUATION || kind == SPF_ROW_CONSTRAINT)
    return add_row({kind, residual, {}, origin});
  if (edge != SPF_START && edge != SPF_END) throw Misuse("a row is at no edge");
  // A condition is for a problem of one coordinate, so it need not say which.
  const Axis* axis = kind == SPF_ROW_CONDITION && model_.axes.size() == 1 ? model_.axes.data()
                                                                          : axis_of(coordinate);
  add_row({kind,
           residual,
           {edge == SPF_START ? Place::start : Place::end, axis != nullptr ? axis->index : 0},
           origin});
}

void ModelBuilder::row_at(int kind, Expr residual, Expr coordinate, Expr position,
                          const Origin& origin) {
  if (kind != SPF_ROW_BOUNDARY && kind != SPF_ROW_CONDITION)
    throw Misuse("it states a row at a point that is no boundary row and no condition");
  if (coordinate == no_expr) return add_row({kind, residual, {Place::whole}, origin});
  const Axis* axis = axis_of(coordinate);
  if (axis == nullptr || axis->role != Role::space || position == no_expr)
    throw Misuse("it states a row at a point that is no point of space");
  if (graph_.has(position, trait::not_constant | trait::complex))
    refuse(origin, "the place of this row must be a real constant");
  const auto value = [&](Expr constant) { return constant_value<double>(graph_, constant); };
  const double x = value(position);
  Place place{Place::point, axis->index, position};
  if (same_point(x, value(axis->start))) place.kind = Place::start;
  if (same_point(x, value(axis->end))) place.kind = Place::end;
  if (place.kind == Place::point && !(x > value(axis->start) && x < value(axis->end))) {
    refuse(origin, "this row is at " + axis->name + " = " + shortest(x) +
                       ", outside the domain, which runs from " + shortest(value(axis->start)) +
                       " to " + shortest(value(axis->end)));
  }
  add_row({kind, residual, place, origin});
}

void ModelBuilder::hold_until(Expr time) {
  if (model_.rows.empty() || model_.rows.back().kind != SPF_ROW_BOUNDARY ||
      model_.time() == nullptr || graph_.has(time, trait::not_constant | trait::complex)) {
    throw Misuse("only a boundary row can hold until a time, which must be a real constant");
  }
  const Axis& axis = *model_.time();
  if (axis.sign * constant_value<double>(graph_, graph_.subtract(axis.end, time)) > 0)
    model_.rows.back().until = time;
}

void ModelBuilder::keep_nodes_off(Expr coordinate, int edge) {
  const Axis* axis = axis_of(coordinate);
  if (axis == nullptr || (edge != SPF_START && edge != SPF_END))
    throw Misuse("it keeps the nodes off something that is no edge");
  model_.singular_ends[axis->index][edge == SPF_START ? 0 : 1] = true;
}

void ModelBuilder::add_row(Row row) {
  const bool in_space =
      row.place.kind == Place::whole ? !model_.space().empty() : row.place.axis != time_axis;
  if (row.kind == SPF_ROW_BOUNDARY && !in_space)
    refuse(row.origin, "a boundary condition belongs at an edge of space; time takes initial data");
  if (graph_.has(row.residual, trait::label)) throw Misuse("a row depends on a label");
  if (row.kind != SPF_ROW_CONSTRAINT && !graph_.has(row.residual, trait::unknown))
    refuse(row.origin, "this equation holds no field");
  if (!in_space) require_local(row.residual, row.origin);
  model_.rows.push_back(std::move(row));
}

void ModelBuilder::require_local(Expr expr, const Origin& origin) const {
  if (graph_.has(expr, trait::non_local))
    refuse(origin, "a jump or an integral can stand only in a boundary row");
}

void ModelBuilder::check_rows() const {
  const std::size_t equations = model_.count_rows(SPF_ROW_EQUATION);
  if (equations != model_.fields.size()) {
    throw Misuse("it states " + counted(equations, "equation") + " for " +
                 counted(model_.fields.size(), "field") + ", so the system is not square");
  }
  if (model_.count_rows(SPF_ROW_CONDITION) != model_.scalars.size())
    throw Misuse("each scalar needs one condition, so the system is not square");
  for (const Row& row : model_.rows) {
    const bool one_number =
        model_.axes.size() == 1 || (model_.time() == nullptr && row.place.kind == Place::whole);
    if (row.kind == SPF_ROW_CONDITION && !one_number)
      throw Misuse("scalars are supported only in problems of one coordinate");
  }
  const bool evolves = model_.time() != nullptr;
  const std::vector<int> orders = model_.orders(time_axis);
  for (std::size_t f = 0; f < orders.size(); ++f) {
    const std::vector<Expr>& values = model_.fields[f].initial;
    const bool spare = evolves && orders[f] <= 0 && values.size() == 1;
    if (spare || (std::ssize(values) == std::max(orders[f], 0) &&
                  std::count(values.begin(), values.end(), no_expr) == 0)) {
      continue;
    }
    throw Misuse("the field '" + model_.fields[f].name + "' must have an initial value " +
                 (evolves ? "for each order of its time derivatives below the highest"
                          : "only if there is a time"));
  }
}

}  // namespace spinfinity
