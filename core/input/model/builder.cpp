#include "input/model/builder.hpp"

#include <algorithm>

#include "foundation/expression/calculus.hpp"
#include "foundation/expression/evaluation.hpp"
#include "foundation/expression/tokens.hpp"
#include "foundation/support/limits.hpp"
#include "foundation/support/text.hpp"
#include "input/model/axis_settings.hpp"
#include "input/settings/host_options.hpp"

namespace spinfinity {
namespace {

// For n, where the equation has none. A smooth solution needs about one degree for each digit, and
// a few more. A grid of three coordinates grows too fast for as many.
constexpr int spare_degrees = 7;
constexpr int first_guess = 18, first_guess_in_three = 12;

constexpr const char* restart_key = "restart";

}  // namespace

ModelBuilder::ModelBuilder(Model& model, RunContext& context, const ModelBuilder* parent)
    : model_(model),
      graph_(model.graph),
      context_(context),
      parent_(parent),
      scope_(graph_),
      call_(model.equation, graph_, scope_) {
  model.digits = context.target_digits;
  call_.equation = this;
  scope_.read_table = [this](const Value& value) { return formula_or_table(value); };
  call_.inputs = {{"digits", graph_.rational(context.target_digits)},
                  {"unit", graph_.symbol({Symbol::curve})}};
  const spf_plugin& table = *model.equation.plugin->table;
  for (const spf_option* option : std::span(table.options, table.option_count)) {
    const Value* value = model.equation.options.find(option->name);
    const bool numeric = option->type == SPF_OPTION_INTEGER || option->type == SPF_OPTION_REAL;
    if (numeric && value != nullptr && is_name(option->name)) scope_.define(option->name, *value);
  }
  if (parent != nullptr) return;
  data_table_ = context.root.find("data") != nullptr ? context.root.at("data") : Value::table();
  data_table_.origin = origin_of(context.root, "data");
  if (data_table_.origin.line == 0) data_table_.origin.line = model.equation.options.origin.line;
  if (!data_table_.is_table()) expect_keys(data_table_, {});
}

void ModelBuilder::build() {
  call_.describe();
  try {
    check_complete();
  } catch (const Misuse& misuse) {
    throw call_.broken(misuse.what());
  }
  for (Axis& axis : model_.axes) {
    if (model_.space().size() > 1 && axis.role == Role::space)
      axis.key += "." + (parent_ != nullptr ? parent_->model_.axis(axis.index)->name : axis.name);
    if (!model_.fields.empty() && !model_.is_initial) finish_axis(axis);
  }
  if (const Expr at_start = call_.provided("conditions.start")) {
    model_.boundary_counts = {graph_.as_integer(at_start).value_or(0),
                              graph_.as_integer(call_.required("conditions.end")).value_or(0)};
  }
  model_.complex_outputs = call_.provided("complex") != no_expr;
  if (const Expr weight = call_.provided("weight")) {
    if (parent_ == nullptr || graph_.has(weight, trait::not_constant | trait::complex) ||
        !(*(model_.weight = constant_value<double>(graph_, weight)) > 0)) {
      throw call_.broken("only a part has a weight, which is a positive constant");
    }
  }
  for (const Row& row : model_.rows) note_complex(row.residual);
  for (const Named& output : model_.scalar_outputs) note_complex(output.value);
  for (const Field& field : model_.fields) {
    for (const Expr value : field.initial) note_complex(value);
  }
}

void ModelBuilder::check_complete() {
  if (has_restarted_) data_table_.erase(restart_key);
  if (const Value* restart = data_table_.find(restart_key);
      restart != nullptr && !data_asked_.empty() &&
      std::ranges::count(data_asked_, restart_key) == 0)
    refuse(restart->origin,
           "all the data are given beside it, so none would come from the earlier solution");
  if (parent_ == nullptr) expect_keys(data_table_, data_asked_);
  if (data_missing_ && !is_spectrum()) {
    refuse(*data_missing_, "this key is missing; " + model_.equation.name() + " takes the data " +
                               join(data_asked_));
  }
  for (const UsedTable& input : context_.inputs.used) {
    if (parent_ != nullptr || !graph_.has(scope_.value(input.unknown_name), trait::position))
      continue;
    model_.warnings.push_back(input.setting.origin.location() + ": the function's '" +
                              input.unknown_name + "' is taken for " + model_.axes.back().name +
                              ", and not for the " + input.unknown_name + " of the outputs");
  }
  if (model_.axes.empty()) throw Misuse("it declares no coordinate");
  if (model_.fields.empty() && !model_.scalar_outputs.empty())
    throw Misuse("it has scalar outputs but no field; a table row can hold them");
  if (model_.outputs.empty()) throw Misuse("it declares no field and no output");
  if (model_.is_initial && model_.space().size() != parent_->model_.space().size()) {
    refuse(model_.origin(), "'" + model_.equation.name() +
                                "' lacks a space coordinate, so it cannot serve as '" +
                                model_.name + "'");
  }
  check_rows();
}

void ModelBuilder::suggest(const std::string& key, const std::string& value) {
  if (!key.starts_with("time.") && !key.starts_with("space.")) {
    throw Misuse("it suggests '" + key + "', which is no key of time or space");
  }
  suggestions_.emplace_back(key, value);
}

Value ModelBuilder::table_for(const Axis& axis) const {
  if (axis.role == Role::time) return context_.grids.time();
  // The run file knows a sub-problem's coordinates by its parent's names.
  if (parent_ != nullptr) return parent_->table_for(*parent_->model_.axis(axis.index));
  return context_.grids.space(axis.name);
}

void ModelBuilder::suggest_for(Axis& axis) const {
  if (axis.role == Role::space)
    apply_suggestions(suggestions_, "space." + axis.name, axis.settings);
  apply_suggestions(suggestions_, axis.role == Role::time ? "time" : "space", axis.settings);
}

void ModelBuilder::finish_axis(Axis& axis) {
  axis.n_is_fixed = table_for(axis).find("n") != nullptr;
  axis.may_split = !axis.n_is_fixed && table_for(axis).find(axis.breaks_key()) == nullptr;
  // Only a linear problem can put off its scalars until the last slab.
  axis.may_split &= axis.role == Role::space || model_.scalars.empty() || !model_.is_nonlinear();
  suggest_for(axis);
  resolve_options(axis.settings, host_options(axis.role == Role::time ? "time" : "space"));
  const Value* n = axis.settings.find("n");
  axis.n = n != nullptr ? static_cast<int>(n->number())
                        : std::min(context_.target_digits + spare_degrees,
                                   model_.axes.size() > 2 ? first_guess_in_three : first_guess);
  read_grid(axis, model_.time(), graph_, scope_, context_.registry,
            graph_.rational(context_.target_digits));
  if (axis.map.contour != no_expr && !is_spectrum()) {
    refuse(axis.maps.back().options.origin,
           "this map leaves the real axis, which only a run with [spectrum] can do");
  }
}

Origin ModelBuilder::origin_of_key(const std::string& key) {
  const Value* value = context_.root.find_path(key);
  return value != nullptr ? value->origin : Origin{context_.root.origin.file, 0, 0, key};
}

void ModelBuilder::warn(const std::string& key, const std::string& message) {
  model_.warnings.push_back(origin_of_key(key).location() + ": " + message);
}

Expr ModelBuilder::coordinate(const std::string& name, int role, Expr start, Expr end,
                              bool periodic, const Origin& origin) {
  if (role == SPF_LABEL) {
    if (parent_ != nullptr) throw Misuse("a sub-problem cannot have labels");
    const Coordinate& label =
        model_.labels.emplace_back(Coordinate{name, Role::label, model_.labels.size(),
                                              call_.checked(start), call_.checked(end), periodic});
    scope_.define_coordinate(name, label.symbol(), origin);
    return graph_.symbol(label.symbol());
  }
  const bool in_time = role == SPF_TIME;
  if (!in_time && role != SPF_SPACE) throw Misuse("it declares a coordinate of an unknown role");
  Axis axis{{name, static_cast<Role>(role),
             in_time ? time_axis : first_space_axis + model_.space().size()}};
  axis.key = in_time ? "time" : "space";
  if (in_time && model_.time() != nullptr) refuse(origin, "a problem has one time coordinate");
  if (axis.index == max_axes)
    refuse(origin,
           "there are more space coordinates than the limit of " + std::to_string(max_axes - 1));
  const Axis* outer = parent_ != nullptr ? parent_->model_.axis(axis.index) : nullptr;
  if (parent_ != nullptr && (outer == nullptr || (in_time && model_.is_initial))) {
    refuse(model_.origin(), "'" + model_.equation.name() + "' has a " + axis.key +
                                " coordinate, so it cannot serve as '" + model_.name + "'");
  }
  axis.settings = table_for(axis);
  if (outer == nullptr) {
    suggest_for(axis);
    read_interval(axis, graph_, scope_);
  } else {
    Rewriter import(parent_->graph_, graph_);
    axis.start = import(outer->start);
    axis.end = import(outer->end);
    axis.sign = outer->sign;
  }
  call_.inputs.emplace_back(axis.key + ".start", axis.start);
  call_.inputs.emplace_back(axis.key + ".end", axis.end);
  const Symbol symbol = axis.symbol();
  scope_.define_coordinate(name, symbol, origin);
  model_.axes.insert(in_time ? model_.axes.begin() : model_.axes.end(), std::move(axis));
  return graph_.symbol(symbol);
}

Expr ModelBuilder::field(const std::string& name, bool hidden, const Origin& origin) {
  if (model_.fields.size() >= limits::fields) {
    refuse(origin, "there are more fields than the limit of " + std::to_string(limits::fields));
  }
  const Expr symbol = graph_.symbol({Symbol::field, model_.fields.size()});
  model_.fields.push_back({name});
  if (!hidden) {
    scope_.define(name, symbol, origin);
    output(SPF_OUTPUT_FIELD, name, symbol);
  }
  return symbol;
}

Expr ModelBuilder::scalar(const std::string& name) {
  const auto stands_in_outputs = [](const Place& place) {
    return place.kind == Place::inner_corner;
  };
  if (std::ranges::any_of(model_.scalar_places, stands_in_outputs))
    throw Misuse("it declares an unknown scalar after a scalar output at the start");
  model_.scalars.push_back(name);
  return graph_.symbol({Symbol::scalar, model_.scalars.size() - 1});
}

Expr ModelBuilder::data(const std::string& name, Expr fallback) {
  data_asked_.push_back(name);
  if (parent_ == nullptr) return data_from_file(name, fallback);
  const auto datum = std::find_if(model_.data.begin(), model_.data.end(),
                                  [&](const Datum& entry) { return entry.name == name; });
  if (datum == model_.data.end()) {
    if (fallback != no_expr) return fallback;
    refuse(model_.origin(), "'" + model_.equation.name() + "' needs the data " + name + ", which " +
                                parent_->model_.equation.name() + " does not give it");
  }
  if (model_.sets == 1) return datum->values[0];
  const bool complex = std::any_of(datum->values.begin(), datum->values.end(),
                                   [&](Expr value) { return graph_.has(value, trait::complex); });
  return graph_.symbol({.kind = Symbol::data,
                        .index = static_cast<std::size_t>(datum - model_.data.begin()),
                        .component = complex ? Symbol::whole : Symbol::real});
}

Expr ModelBuilder::data_from_file(const std::string& name, Expr fallback) {
  const Value* value = data_table_.find(name);
  for (std::size_t i = 0; value == nullptr && i < data_table_.size(); ++i) {
    const std::string& key = data_table_.keys()[i];
    // Another letter case will do, unless that spelling names something else.
    if (lower_case(key) == lower_case(name) && scope_.value(key) == no_expr)
      value = &data_table_.items()[i];
  }
  if (value == nullptr) {
    if (const Expr earlier = data_from_restart(name, fallback)) return earlier;
    // Reported once all the data are known, so that a misspelt key gets its suggestion first.
    if (fallback == no_expr && !data_missing_) data_missing_ = origin_of(data_table_, name);
    return std::max(fallback, zero);
  }
  // An entry that names a result takes the output of its own name by default.
  if (value->find("result") != nullptr && value->find("output") == nullptr)
    data_table_.items()[value - data_table_.items().data()]["output"] = name;
  const Expr expr = read_input(*value, use_of_data(name));
  require_local(expr, value->origin);
  if (graph_.has(expr, trait::unknown | trait::label)) {
    refuse(value->origin, "data may use coordinates and parameters, but no field");
  }
  return expr;
}

Expr ModelBuilder::data_from_restart(const std::string& name, Expr fallback) {
  const Value* restart = data_table_.find(restart_key);
  if (restart == nullptr || scope_.value(restart_key) != no_expr) return no_expr;
  Value entry = restart->is_table() ? *restart : Value::table({{"result", *restart}});
  entry["output"] = name;
  entry.origin = restart->origin;
  entry.origin.key = origin_of(data_table_, name).key;
  has_restarted_ = true;
  // Only a field that the equations fix can do without: any other default would change the state.
  const Expr expr = read_input(entry, use_of_data(name), graph_.has(fallback, trait::unknown));
  if (expr != no_expr) data_table_[name] = std::move(entry);
  return expr;
}

// Data that are named after no field may be given on a boundary.
Use ModelBuilder::use_of_data(const std::string& name) const {
  const auto is_its = [&](const Field& field) {
    return name == field.name || name.starts_with(field.name + "_");
  };
  return std::ranges::any_of(model_.fields, is_its) ? Use::initially : Use::anywhere;
}

Expr ModelBuilder::formula_or_table(const Value& value) { return read_input(value, Use::anywhere); }

Expr ModelBuilder::read_input(const Value& value, Use use, bool may_lack) {
  const Expr expr = value.is_table()
                        ? read_data_table(value, use, model_, scope_, context_.inputs, may_lack)
                        : read_formula(graph_, value, scope_);
  if (expr == no_expr || use == Use::as_a_guess) return expr;
  if (!graph_.as_rational(expr) && !graph_.has(expr, trait::non_local))
    model_.formulas.push_back({"", expand_derivatives(graph_, expr), value.origin});
  return expr;
}

}  // namespace spinfinity
