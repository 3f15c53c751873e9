#include "input/model/builder.hpp"

#include <algorithm>

#include "foundation/expression/rewrite.hpp"
#include "foundation/expression/tokens.hpp"
#include "foundation/support/limits.hpp"
#include "foundation/support/text.hpp"
#include "input/model/directions.hpp"
#include "input/settings/host_options.hpp"
#include "input/settings/toml.hpp"

namespace spinfinity {
namespace {

constexpr int first_guess = 16;

// An initial sub-problem lives on the nodes of its parent's first slice.
void share_space(const Problem& parent, Problem& child) {
  Direction space = parent.space.value();
  const Expr start = parent.time ? Rewriter(parent.graph, child.graph)(parent.time->start) : zero;
  Rewriter import(parent.graph, child.graph, [&](const Symbol& symbol) {
    return symbol.kind == Symbol::time ? start : no_expr;
  });
  space.start = import(space.start);
  space.end = import(space.end);
  space.map_formulas.position = import(space.map_formulas.position);
  space.basis_formulas = {};
  child.space = std::move(space);
  for (const auto& grandchild : child.children) share_space(child, *grandchild);
}

}  // namespace

ProblemBuilder::ProblemBuilder(Problem& problem, Surroundings& surroundings,
                               const ProblemBuilder* parent)
    : problem_(problem),
      graph_(problem.graph),
      surroundings_(surroundings),
      parent_(parent),
      scope_(graph_),
      call_(problem.equation, graph_, scope_) {
  call_.equation = this;
  call_.inputs = {{"digits", graph_.rational(surroundings.target_digits)},
                  {"unit", graph_.symbol({Symbol::curve})}};
  const spf_plugin& table = *problem.equation.plugin->table;
  for (const spf_option* option : std::span(table.options, table.option_count)) {
    const Value* value = problem.equation.options.find(option->name);
    const bool numeric = option->type == SPF_OPTION_INTEGER || option->type == SPF_OPTION_REAL;
    if (numeric && value != nullptr && is_name(option->name)) scope_.define(option->name, *value);
  }
  if (parent != nullptr) return;
  data_table_ =
      surroundings.root.find("data") != nullptr ? surroundings.root.at("data") : Value::table();
  data_table_.origin = origin_of(surroundings.root, "data");
  if (data_table_.origin.line == 0) data_table_.origin.line = problem.equation.options.origin.line;
  if (!data_table_.is_table()) expect_keys(data_table_, {});
}

void ProblemBuilder::build() {
  call_.describe();
  try {
    check_whole();
  } catch (const Misuse& misuse) {
    throw call_.broken(misuse.what());
  }
  if (!problem_.fields.empty() && !problem_.is_initial) {
    if (problem_.time) {
      finish_direction(*problem_.time, SPF_TIME);
      problem_.breaks = read_breaks(*problem_.time, graph_, scope_);
    }
    if (problem_.space) finish_direction(*problem_.space, SPF_SPACE);
    for (const auto& child : problem_.children) {
      if (child->is_initial) share_space(problem_, *child);
    }
  }
  if (const Expr at_start = call_.provided("conditions.start")) {
    problem_.boundary_counts = {graph_.as_integer(at_start).value_or(0),
                                graph_.as_integer(call_.required("conditions.end")).value_or(0)};
  }
  problem_.complex_outputs = call_.provided("complex") != no_expr;
  const auto note = [&](Expr expr) { problem_.complex |= graph_.has(expr, trait::complex); };
  for (const Row& row : problem_.rows) note(row.residual);
  for (const Field& field : problem_.fields) note(field.initial);
}

void ProblemBuilder::check_whole() {
  if (parent_ == nullptr) expect_keys(data_table_, data_asked_);
  if (data_missing_) {
    refuse(*data_missing_, "this key is missing; " + problem_.equation.name() + " takes the data " +
                               join(data_asked_));
  }
  if (!problem_.time && !problem_.space) throw Misuse("it declares no coordinate");
  if (problem_.fields.empty() && !problem_.scalar_outputs.empty())
    throw Misuse("it has scalar outputs but no field; a table row can hold them");
  if (problem_.outputs.empty()) throw Misuse("it declares no field and no output");
  const std::size_t equations = problem_.count_rows(SPF_ROW_EQUATION);
  if (equations != problem_.fields.size()) {
    throw Misuse("it states " + counted(equations, "equation") + " for " +
                 counted(problem_.fields.size(), "field") + ", so the system is not square");
  }
  if (problem_.count_rows(SPF_ROW_CONDITION) != problem_.scalars.size()) {
    throw Misuse("each scalar needs one condition, so the system is not square");
  }
  if (!problem_.scalars.empty() && problem_.time && problem_.space) {
    throw Misuse("scalars are supported only in problems of one coordinate");
  }
  for (const Field& field : problem_.fields) {
    if (problem_.time.has_value() != (field.initial != no_expr)) {
      throw Misuse("the field '" + field.name +
                   "' must have an initial value if, and only if, there is a time");
    }
  }
}

void ProblemBuilder::suggest(const std::string& key, const std::string& value) {
  if (!key.starts_with("time.") && !key.starts_with("space.")) {
    throw Misuse("it suggests '" + key + "', which is no key of time or space");
  }
  suggestions_.emplace_back(key, value);
}

void ProblemBuilder::apply_suggestions(Value& settings, const std::string& section) const {
  // The last suggestion for a key wins.
  for (auto entry = suggestions_.rbegin(); entry != suggestions_.rend(); ++entry) {
    if (!entry->first.starts_with(section + ".")) continue;
    const std::string key = entry->first.substr(section.size() + 1);
    const Value* given = settings.find(key);
    // Options with no plugin, as from --set time.map.order=8, are for the suggested one.
    const bool options_only =
        given != nullptr && given->is_table() && given->find("plugin") == nullptr;
    if (given != nullptr && !options_only) continue;
    Value suggested = parse_setting(entry->second);
    set_origins(suggested, settings.origin.file, entry->first);
    if (options_only) {
      settings[key]["plugin"] = as_plugin_table(suggested).at("plugin");
    } else {
      settings[key] = std::move(suggested);
    }
  }
}

void ProblemBuilder::finish_direction(Direction& direction, int role) {
  const std::string section = role == SPF_TIME ? "time" : "space";
  direction.n_is_fixed =
      (role == SPF_TIME ? surroundings_.time : surroundings_.space).find("n") != nullptr;
  apply_suggestions(direction.settings, section);
  resolve_options(direction.settings, host_options(section));
  const Value* n = direction.settings.find("n");
  direction.n = n != nullptr ? static_cast<int>(n->number()) : first_guess;
  read_grid(direction, role, problem_, surroundings_.registry,
            graph_.rational(surroundings_.target_digits));
}

Origin ProblemBuilder::origin_of_key(const std::string& key) {
  const Value* value = surroundings_.root.find_path(key);
  return value != nullptr ? value->origin : Origin{surroundings_.root.origin.file, 0, 0, key};
}

Expr ProblemBuilder::coordinate(const std::string& name, int role, Expr start, Expr end,
                                bool periodic, const Origin& origin) {
  if (role == SPF_LABEL) {
    const Symbol symbol{Symbol::label, problem_.labels.size()};
    if (parent_ != nullptr) throw Misuse("a sub-problem cannot have labels");
    problem_.labels.push_back({name, call_.checked(start), call_.checked(end), periodic});
    scope_.define_coordinate(name, symbol, origin);
    return graph_.symbol(symbol);
  }
  const bool in_time = role == SPF_TIME;
  const std::string section = in_time ? "time" : "space";
  std::optional<Direction>& direction = in_time ? problem_.time : problem_.space;
  if (!in_time && role != SPF_SPACE) throw Misuse("it declares a coordinate of an unknown role");
  if (direction) refuse(origin, "this version solves problems of one " + section + " coordinate");
  direction =
      Direction{.name = name, .settings = in_time ? surroundings_.time : surroundings_.space};
  if (parent_ == nullptr) {
    apply_suggestions(direction->settings, section);
    read_interval(*direction, role, graph_, scope_);
  } else {
    const auto& outer = in_time ? parent_->problem_.time : parent_->problem_.space;
    if (!outer || (in_time && problem_.is_initial)) {
      refuse(problem_.equation.options.origin,
             "'" + problem_.equation.name() + "' has a " + section +
                 " coordinate, so it cannot serve as '" + problem_.name + "'");
    }
    Rewriter import(parent_->graph_, graph_);
    direction->start = import(outer->start);
    direction->end = import(outer->end);
    direction->sign = outer->sign;
  }
  call_.inputs.emplace_back(section + ".start", direction->start);
  call_.inputs.emplace_back(section + ".end", direction->end);
  const Symbol symbol{in_time ? Symbol::time : Symbol::space};
  scope_.define_coordinate(name, symbol, origin);
  return graph_.symbol(symbol);
}

Expr ProblemBuilder::field(const std::string& name, bool hidden, const Origin& origin) {
  if (problem_.fields.size() >= limits::fields) {
    refuse(origin, "there are more fields than the limit of " + std::to_string(limits::fields));
  }
  const Expr symbol = graph_.symbol({Symbol::field, problem_.fields.size()});
  problem_.fields.push_back({name});
  if (!hidden) {
    scope_.define(name, symbol, origin);
    output(SPF_OUTPUT_FIELD, name, symbol);
  }
  return symbol;
}

Expr ProblemBuilder::scalar(const std::string& name) {
  problem_.scalars.push_back(name);
  return graph_.symbol({Symbol::scalar, problem_.scalars.size() - 1});
}

Expr ProblemBuilder::data(const std::string& name, Expr fallback) {
  data_asked_.push_back(name);
  if (parent_ == nullptr) return data_from_file(name, fallback);
  const auto datum = std::find_if(problem_.data.begin(), problem_.data.end(),
                                  [&](const Datum& entry) { return entry.name == name; });
  if (datum == problem_.data.end()) {
    if (fallback != no_expr) return fallback;
    refuse(problem_.equation.options.origin,
           "'" + problem_.equation.name() + "' needs the data " + name + ", which " +
               parent_->problem_.equation.name() + " does not give it");
  }
  if (problem_.sets == 1) return datum->values[0];
  const bool complex = std::any_of(datum->values.begin(), datum->values.end(),
                                   [&](Expr value) { return graph_.has(value, trait::complex); });
  return graph_.symbol({.kind = Symbol::data,
                        .index = static_cast<std::size_t>(datum - problem_.data.begin()),
                        .component = complex ? Symbol::whole : Symbol::real});
}

Expr ProblemBuilder::data_from_file(const std::string& name, Expr fallback) {
  const Value* value = data_table_.find(name);
  for (std::size_t i = 0; value == nullptr && i < data_table_.size(); ++i) {
    const std::string& key = data_table_.keys()[i];
    // Another letter case will do, unless that spelling names something else.
    if (lower_case(key) == lower_case(name) && scope_.value(key) == no_expr)
      value = &data_table_.items()[i];
  }
  if (value == nullptr) {
    // Reported once all the data are known, so that a misspelt key gets its suggestion first.
    if (fallback == no_expr && !data_missing_) data_missing_ = origin_of(data_table_, name);
    return std::max(fallback, zero);
  }
  const Expr expr = formula_or_table(*value);
  if (graph_.has(expr, trait::unknown | trait::label)) {
    refuse(value->origin, "data may use coordinates and parameters, but no field");
  }
  return expr;
}

Expr ProblemBuilder::formula_or_table(const Value& value) {
  const Expr expr = value.is_table() ? read_data_table(value, problem_, surroundings_.directory,
                                                       surroundings_.tables)
                                     : read_formula(graph_, value, scope_);
  if (!graph_.as_rational(expr)) problem_.formulas.push_back({"", expr, value.origin});
  return expr;
}

void ProblemBuilder::initial(Expr field, Expr value) {
  const Symbol symbol = graph_.symbol_of(field);
  if (graph_[field].op != Op::symbol || field != graph_.symbol({Symbol::field, symbol.index})) {
    throw Misuse("it gives an initial value to something that is no field");
  }
  if (graph_.has(value, trait::unknown | trait::label))
    throw Misuse("an initial value holds an unknown or a label");
  problem_.fields[symbol.index].initial = value;
}

void ProblemBuilder::row(int kind, Expr residual, Expr coordinate, int edge, const Origin& origin) {
  if (kind < SPF_ROW_EQUATION || kind > SPF_ROW_CONSTRAINT)
    throw Misuse("it states a row of an unknown kind");
  const bool at_edge = kind == SPF_ROW_BOUNDARY || kind == SPF_ROW_CONDITION;
  if (at_edge && edge != SPF_START && edge != SPF_END) throw Misuse("a row is at no edge");
  if (kind == SPF_ROW_BOUNDARY && coordinate != graph_.symbol({Symbol::space})) {
    refuse(origin, "a boundary condition belongs at an edge of space; time takes initial data");
  }
  if (graph_.has(residual, trait::label)) throw Misuse("a row depends on a label");
  if (kind != SPF_ROW_CONSTRAINT && !graph_.has(residual, trait::unknown)) {
    refuse(origin, "this equation holds no field");
  }
  problem_.rows.push_back({kind, residual, at_edge ? edge : 0, origin});
}

void ProblemBuilder::output(int kind, const std::string& name, Expr value) {
  if (kind != SPF_OUTPUT_FIELD && kind != SPF_OUTPUT_SCALAR)
    throw Misuse("it states an output of an unknown kind");
  std::vector<Named>& outputs =
      kind == SPF_OUTPUT_FIELD ? problem_.outputs : problem_.scalar_outputs;
  const auto same = [&](const Named& other) { return other.name == name; };
  if (!is_name(name) || std::any_of(outputs.begin(), outputs.end(), same)) {
    throw Misuse("the output '" + name + "' needs a name of its own, of letters, digits and _");
  }
  outputs.push_back({name, value, problem_.equation.options.origin});
}

void ProblemBuilder::listing(const spf_listing& listing) {
  const auto plain = [](const char* name) {
    return name != nullptr && name[0] != '\0' && name[0] != '.' &&
           std::string_view(name).find('/') == std::string_view::npos;
  };
  const bool is_curve = listing.name != nullptr;
  if (!plain(listing.group) || (is_curve && (!plain(listing.name) || listing.points < 2))) {
    throw Misuse("a listing needs plain names, and a curve two points or more");
  }
  Listing copy{listing.group, is_curve ? listing.name : "", {}, {}, listing.points, {}};
  for (std::size_t k = 0; k < listing.column_count; ++k) {
    copy.columns.push_back({listing.column_names[k], call_.checked(listing.columns[k])});
    copy.types.push_back(listing.column_types[k]);
  }
  for (std::size_t k = 0; k < listing.at_count; ++k) {
    copy.path.emplace_back(call_.checked(listing.at_coordinates[k]),
                           call_.checked(listing.at_values[k]));
  }
  problem_.listings.push_back(std::move(copy));
}

}  // namespace spinfinity
