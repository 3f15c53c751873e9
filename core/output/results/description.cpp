#include "output/results/description.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "foundation/expression/callback.hpp"
#include "foundation/expression/piecewise_series.hpp"
#include "foundation/support/json.hpp"
#include "foundation/support/limits.hpp"
#include "output/results/part_arrays.hpp"
#include "output/results/stored_formulas.hpp"

namespace spinfinity {
namespace {

// The file's word for a cell is "patch".
constexpr const char* cells_key = "patches";

constexpr std::array<std::pair<Role, const char*>, 3> role_names{
    {{Role::time, "time"}, {Role::space, "space"}, {Role::label, "label"}}};

constexpr std::array<std::pair<std::string CellAxis::*, const char*>, 2> axis_texts{
    {{&CellAxis::basis, "basis"}, {&CellAxis::map, "map"}}};
constexpr std::array<std::pair<Expr Interval::*, const char*>, 4> axis_formulas{
    {{&Interval::start, "start"},
     {&Interval::end, "end"},
     {&Interval::position, "position"},
     {&Interval::log_gap, "log_gap"}}};

// Writing.

Value list_of(const std::vector<std::string>& names) {
  return Value::array({names.begin(), names.end()});
}

Value entry_for(const Coordinate& coordinate, const FormulaWriter& formula) {
  Value entry = Value::table({{"name", coordinate.name}});
  for (const auto& [role, name] : role_names) {
    if (role == coordinate.role) entry["role"] = name;
  }
  entry["start"] = formula(coordinate.start);
  entry["end"] = formula(coordinate.end);
  entry["periodic"] = coordinate.periodic;
  return entry;
}

/// Cells differ in little, so an axis lists only what changed since the cell before.
Value entry_for(const CellAxis& axis, const CellAxis* before, const FormulaWriter& formula) {
  Value entry = Value::table();
  if (before == nullptr) entry["coordinate"] = axis.coordinate;
  if (before == nullptr || before->nodes.size() != axis.nodes.size()) {
    entry["size"] = axis.nodes.size();
  }
  for (const auto& [member, key] : axis_texts) {
    if (before == nullptr || before->*member != axis.*member) entry[key] = axis.*member;
  }
  for (const auto& [member, key] : axis_formulas) {
    if (before == nullptr || before->*member != axis.*member) entry[key] = formula(axis.*member);
  }
  return entry;
}

void add_cells(const Part& part, const Solution& solution, const FormulaWriter& formula,
               Value& entry) {
  if (part.domains() > 1) {
    Value& mesh = entry["mesh"] = Value::array();
    for (const CellAxis& side : part.cells.front().axes)
      mesh.push_back(part.mesh[solution.coordinates[side.coordinate].index]);
  }
  Value& cells = entry[cells_key] = Value::array();
  const Cell* before = nullptr;
  for (const Cell& cell : part.cells) {
    Value axes = Value::array();
    for (std::size_t a = 0; a < cell.axes.size(); ++a)
      axes.push_back(
          entry_for(cell.axes[a], before != nullptr ? &before->axes.at(a) : nullptr, formula));
    cells.push_back(Value::table({{"axes", axes}}));
    before = &cell;
  }
}

// A reader that knows no "cells" reads the merged part.
Value entry_for(const Part& part, const Solution& solution, const FormulaWriter& formula) {
  Value entry = Value::table({{"name", part.name},
                              {"equation", part.equation},
                              {"fields", list_of(part.fields)},
                              {"scalars", list_of(part.scalar_names)},
                              {"sets", part.sets},
                              {"components", solution.complex ? 2 : part.components},
                              {"bits", precision_of(part)}});
  if (solution.complex && part.components == 1) entry["real"] = true;
  for (const std::size_t field : part.unbounded) entry["unbounded"].push_back(part.fields[field]);
  add_cells(part.shown(), solution, formula, entry);
  if (part.merged) add_cells(part, solution, formula, entry["cells"]);
  return entry;
}

void add_atlas(const Atlas& atlas, const FormulaWriter& formula, Value& root) {
  for (const Chart& chart : atlas.charts) {
    Value own = Value::array();
    for (const Expr coordinate : chart.own) own.push_back(formula(coordinate));
    root["charts"].push_back(Value::table({{"names", list_of(chart.names)}, {"coordinates", own}}));
  }
  if (atlas.diagram.up == no_expr) return;
  Value marks = Value::array();
  for (const Mark& mark : atlas.diagram.marks) {
    marks.push_back(Value::table(
        {{"label", mark.label}, {"time", mark.time_edge}, {"space", mark.space_edge}}));
  }
  root["diagram"] = Value::table({{"across", formula(atlas.diagram.across)},
                                  {"up", formula(atlas.diagram.up)},
                                  {"marks", marks}});
}

// A series is stored, and a plugin's function only named.
void add_callbacks(const Solution& solution, Value& root) {
  for (const std::string& name : solution.callback_names()) {
    const std::shared_ptr<const Callback> callback = solution.graph.find_callback(name);
    if (callback->series() == nullptr) {
      root["callbacks"].push_back(name);
      continue;
    }
    Value entry = callback->series()->to_value();
    for (std::size_t k = 0; k < callback->arity(); ++k)
      entry["orders"].push_back(callback->orders()[k]);
    root["series"][name] = std::move(entry);
  }
}

// Reading. The text is not trusted, so each entry is checked.

const Value& typed_entry(const Value& table, const std::string& key, Value::Kind kind) {
  const Value& entry = table.at(key);
  if (entry.kind() != kind) refuse({}, "'" + key + "' is " + entry.in_words());
  return entry;
}

const std::string& text_of(const Value& table, const std::string& key) {
  return typed_entry(table, key, Value::Kind::text).text();
}

const std::vector<Value>& items_of(const Value& table, const std::string& key) {
  return typed_entry(table, key, Value::Kind::array).items();
}

bool flag_of(const Value& table, const std::string& key) {
  return typed_entry(table, key, Value::Kind::boolean).text() == "true";
}

std::size_t count_of(const Value& table, const std::string& key, double least, double most) {
  const Value& entry = typed_entry(table, key, Value::Kind::integer);
  if (entry.number() < least || entry.number() > most) {
    refuse({}, "'" + key + "' is " + entry.in_words());
  }
  return static_cast<std::size_t>(entry.number());
}

std::vector<std::string> names_of(const Value& table, const std::string& key) {
  std::vector<std::string> names;
  for (const Value& item : items_of(table, key)) names.push_back(item.text());
  return names;
}

Coordinate read_coordinate(const Value& entry, const std::vector<Coordinate>& earlier,
                           FormulaReader& formula) {
  for (const auto& [role, name] : role_names) {
    if (text_of(entry, "role") != name) continue;
    std::size_t index = role == Role::space ? first_space_axis : 0;
    for (const Coordinate& other : earlier) index += other.role == role ? 1 : 0;
    if (role != Role::label && index >= (role == Role::time ? first_space_axis : max_axes)) break;
    return {text_of(entry, "name"),
            role,
            index,
            formula(text_of(entry, "start")),
            formula(text_of(entry, "end")),
            flag_of(entry, "periodic")};
  }
  refuse({}, "'role' is " + entry.at("role").in_words());
}

/// Generous, since the arrays that are then read must have these sizes.
constexpr double most_count = 1e9;

/// `axis` and `size` are those of the cell before, unless this is the first.
void read_axis(const Value& entry, bool first, Solution& solution, CellAxis& axis,
               std::size_t& size) {
  const auto given = [&](const char* key) { return first || entry.find(key) != nullptr; };
  if (first)
    axis.coordinate =
        count_of(entry, "coordinate", 0, static_cast<double>(solution.coordinates.size()) - 1);
  const Coordinate& coordinate = solution.coordinates[axis.coordinate];
  if (coordinate.role == Role::label) refuse({}, "'coordinate' is a label");
  if (given("size")) size = count_of(entry, "size", 1, most_count);
  for (const auto& [member, key] : axis_texts) {
    if (given(key)) axis.*member = text_of(entry, key);
  }
  for (const auto& [member, key] : axis_formulas) {
    if (!given(key)) continue;
    const std::string& text = text_of(entry, key);
    axis.*member = text.empty() && member == &Interval::log_gap
                       ? no_expr
                       : FormulaReader(solution)(text, solution.graph.unit(coordinate.index));
  }
}

std::vector<Shape> read_cells(const Value& entry, Description& description, Part& part) {
  std::vector<Shape> shapes;
  Cell cell;
  Shape shape;
  for (const Value& item : items_of(entry, cells_key)) {
    const std::vector<Value>& axes = items_of(item, "axes");
    const bool first = part.cells.empty();
    if (!first && axes.size() != shape.size()) refuse({}, "a part's cells differ in their axes");
    cell.axes.resize(axes.size());
    shape.resize(axes.size());
    for (std::size_t a = 0; a < axes.size(); ++a)
      read_axis(axes[a], first, description.solution, cell.axes[a], shape[a]);
    part.cells.push_back(cell);
    shapes.push_back(shape);
  }
  if (part.cells.empty()) refuse({}, "a part has no cells");
  // With one domain, the cells are the slabs.
  part.mesh[time_axis] = entry.find("mesh") == nullptr ? part.cells.size() : 1;
  for (std::size_t a = 0; entry.find("mesh") != nullptr && a < shape.size(); ++a) {
    const std::vector<Value>& counts = items_of(entry, "mesh");
    if (counts.size() != shape.size()) refuse({}, "'mesh' needs one count for each axis");
    part.mesh[description.solution.coordinates[cell.axes[a].coordinate].index] =
        count_of(Value::table({{"mesh", counts[a]}}), "mesh", 1, most_count);
  }
  return shapes;
}

void read_part(const Value& entry, Description& description) {
  Part part{.name = text_of(entry, "name"),
            .equation = text_of(entry, "equation"),
            .fields = names_of(entry, "fields"),
            .sets = count_of(entry, "sets", 1, most_count),
            .components = count_of(entry, "components", 1, 2),
            .scalar_names = names_of(entry, "scalars")};
  const std::size_t bits = count_of(entry, "bits", 0, 4 * working_bits(limits::digits));
  description.bits.push_back(std::max<long>(static_cast<long>(bits), MPFR_PREC_MIN));
  for (const Value& name : entry.at("unbounded").items()) {
    const auto field = std::ranges::find(part.fields, name.text());
    if (field == part.fields.end()) refuse({}, "'unbounded' has " + name.in_words());
    part.unbounded.push_back(field - part.fields.begin());
  }
  description.is_real.push_back(part.components == 2 && entry.at("real").text() == "true");
  const Value* cells = entry.find("cells");
  std::optional<Part>& merged = description.merged.emplace_back();
  description.merged_shapes.push_back(cells != nullptr
                                          ? read_cells(entry, description, merged.emplace(part))
                                          : std::vector<Shape>());
  description.shapes.push_back(read_cells(cells != nullptr ? *cells : entry, description, part));
  description.solution.parts.push_back(std::move(part));
}

void read_series(const Value& table, Graph& graph) {
  for (std::size_t k = 0; k < table.keys().size(); ++k) {
    const Value& entry = table.items()[k];
    const auto series = std::make_shared<const PiecewiseSeries>(PiecewiseSeries::from_value(entry));
    const std::vector<Value>& given = items_of(entry, "orders");
    Orders orders{};
    for (std::size_t axis = 0; axis < std::min(given.size(), max_axes); ++axis)
      orders[axis] =
          static_cast<int>(count_of(Value::table({{"orders", given[axis]}}), "orders", 0, 100));
    graph.add_callback(std::make_shared<const Callback>(series, orders, table.keys()[k]));
  }
}

void read_atlas(const Value& root, Solution& solution, FormulaReader& formula) {
  const auto labels = std::ranges::count(solution.coordinates, Role::label, &Coordinate::role);
  for (const Value& entry : root.at("charts").items()) {
    Chart& chart = solution.atlas.charts.emplace_back(Chart{names_of(entry, "names"), {}});
    for (const std::string& text : names_of(entry, "coordinates"))
      chart.own.push_back(formula(text));
    const auto is_own = [&](Expr expr) {
      return !solution.graph.has(expr, trait::variable & ~trait::input);
    };
    if (chart.names.empty() || chart.own.size() + labels != solution.coordinates.size() ||
        !std::ranges::all_of(chart.own, is_own)) {
      refuse({}, "a chart does not give each coordinate");
    }
  }
  const Value* entry = root.find("diagram");
  if (entry == nullptr) return;
  Diagram& diagram = solution.atlas.diagram;
  diagram = {formula(text_of(*entry, "across")), formula(text_of(*entry, "up"))};
  for (const Value& mark : items_of(*entry, "marks")) {
    diagram.marks.push_back({text_of(mark, "label"), static_cast<int>(count_of(mark, "time", 0, 2)),
                             static_cast<int>(count_of(mark, "space", 0, 2))});
  }
}

}  // namespace

std::string description_of(const Solution& solution) {
  Value root = Value::table({{"digits", solution.digits},
                             {"complex", solution.complex},
                             {"coordinates", Value::array()},
                             {"parts", Value::array()},
                             {"outputs", Value::array()},
                             {"callbacks", Value::array()}});
  add_callbacks(solution, root);
  FormulaWriter formula(solution);
  for (const Coordinate& each : solution.coordinates)
    root["coordinates"].push_back(entry_for(each, formula));
  for (const Part& each : solution.parts)
    root["parts"].push_back(entry_for(each, solution, formula));
  for (const Output& each : solution.outputs) {
    root["outputs"].push_back(
        Value::table({{"name", each.name}, {"formula", formula(each.value)}}));
    formula.name(each);
  }
  add_atlas(solution.atlas, formula, root);
  return to_json(root, false);
}

Description read_description(std::string_view text, const CallbackSource& callbacks) {
  const Value root = parse_json(text, "it");
  Description description{{.digits = static_cast<int>(count_of(root, "digits", 1, limits::digits)),
                           .complex = flag_of(root, "complex")}};
  Solution& solution = description.solution;
  if (!names_of(root, "callbacks").empty()) {
    for (const auto& callback : callbacks()) solution.graph.add_callback(callback);
  }
  read_series(root.at("series"), solution.graph);
  FormulaReader formula(solution);
  for (const Value& entry : items_of(root, "coordinates"))
    solution.coordinates.push_back(read_coordinate(entry, solution.coordinates, formula));
  for (const Value& entry : items_of(root, "parts")) read_part(entry, description);
  // The formulas are of the parts as they will be once their zeros are dropped.
  const auto set_components = [&](std::size_t count) {
    for (std::size_t k = 0; k < solution.parts.size(); ++k) {
      if (description.is_real[k]) solution.parts[k].components = count;
    }
  };
  set_components(1);
  for (const Value& entry : items_of(root, "outputs"))
    solution.outputs.push_back({text_of(entry, "name"), formula(text_of(entry, "formula"))});
  read_atlas(root, solution, formula);
  set_components(2);
  return description;
}

}  // namespace spinfinity
