#include "output/results/description.hpp"

#include <array>
#include <utility>

#include "foundation/support/json.hpp"
#include "foundation/support/limits.hpp"
#include "output/results/part_arrays.hpp"

namespace spinfinity {
namespace {

constexpr std::array<std::pair<Role, const char*>, 3> role_names{
    {{Role::time, "time"}, {Role::space, "space"}, {Role::label, "label"}}};

constexpr std::array<std::pair<std::string PatchAxis::*, const char*>, 6> axis_texts{
    {{&PatchAxis::basis, "basis"},
     {&PatchAxis::map, "map"},
     {&PatchAxis::start, "start"},
     {&PatchAxis::end, "end"},
     {&PatchAxis::position, "position"},
     {&PatchAxis::log_gap, "log_gap"}}};

Value list_of(const std::vector<std::string>& names) {
  return Value::array({names.begin(), names.end()});
}

Value describe(const Coordinate& coordinate) {
  Value entry = Value::table({{"name", coordinate.name}});
  for (const auto& [role, name] : role_names) {
    if (role == coordinate.role) entry["role"] = name;
  }
  entry["start"] = coordinate.start;
  entry["end"] = coordinate.end;
  entry["periodic"] = coordinate.periodic;
  return entry;
}

/// Slabs differ in little, so an axis lists only what changed since the patch before.
Value describe(const PatchAxis& axis, const PatchAxis* before) {
  Value entry = Value::table();
  if (before == nullptr) entry["coordinate"] = axis.coordinate;
  if (before == nullptr || before->nodes.size() != axis.nodes.size()) {
    entry["size"] = axis.nodes.size();
  }
  for (const auto& [member, key] : axis_texts) {
    if (before == nullptr || before->*member != axis.*member) entry[key] = axis.*member;
  }
  return entry;
}

Value describe(const Part& part) {
  Value entry = Value::table({{"name", part.name},
                              {"equation", part.equation},
                              {"fields", list_of(part.fields)},
                              {"scalars", list_of(part.scalar_names)},
                              {"sets", part.sets},
                              {"components", part.components},
                              {"bits", precision_of(part)}});
  Value& patches = entry["patches"] = Value::array();
  const Patch* before = nullptr;
  for (const Patch& patch : part.patches) {
    Value axes = Value::array();
    for (std::size_t a = 0; a < patch.axes.size(); ++a) {
      axes.push_back(describe(patch.axes[a], before != nullptr ? &before->axes.at(a) : nullptr));
    }
    patches.push_back(Value::table({{"axes", axes}}));
    before = &patch;
  }
  return entry;
}

const Value& entry_of(const Value& table, const std::string& key, Value::Kind kind) {
  const Value& entry = table.at(key);
  if (entry.kind() != kind) refuse({}, "'" + key + "' is " + entry.describe());
  return entry;
}

const std::string& text_of(const Value& table, const std::string& key) {
  return entry_of(table, key, Value::Kind::text).text();
}

const std::vector<Value>& items_of(const Value& table, const std::string& key) {
  return entry_of(table, key, Value::Kind::array).items();
}

bool flag_of(const Value& table, const std::string& key) {
  return entry_of(table, key, Value::Kind::boolean).text() == "true";
}

std::size_t count_of(const Value& table, const std::string& key, double least, double most) {
  const Value& entry = entry_of(table, key, Value::Kind::integer);
  if (entry.number() < least || entry.number() > most) {
    refuse({}, "'" + key + "' is " + entry.describe());
  }
  return static_cast<std::size_t>(entry.number());
}

std::vector<std::string> names_of(const Value& table, const std::string& key) {
  std::vector<std::string> names;
  for (const Value& item : items_of(table, key)) names.push_back(item.text());
  return names;
}

Coordinate read_coordinate(const Value& entry) {
  for (const auto& [role, name] : role_names) {
    if (text_of(entry, "role") != name) continue;
    return {text_of(entry, "name"), role, text_of(entry, "start"), text_of(entry, "end"),
            flag_of(entry, "periodic")};
  }
  refuse({}, "'role' is " + entry.at("role").describe());
}

/// Generous, since the arrays that are then read must have these sizes.
constexpr double most_count = 1e9;

void read_patches(const Value& entry, Description& description, Part& part) {
  const auto last_coordinate = static_cast<double>(description.solution.coordinates.size()) - 1;
  Patch patch;
  Shape shape;
  for (const Value& item : items_of(entry, "patches")) {
    const std::vector<Value>& axes = items_of(item, "axes");
    const bool first = part.patches.empty();
    if (!first && axes.size() != shape.size()) refuse({}, "a part's patches differ in their axes");
    patch.axes.resize(axes.size());
    shape.resize(axes.size());
    for (std::size_t a = 0; a < axes.size(); ++a) {
      const auto given = [&](const char* key) { return first || axes[a].find(key) != nullptr; };
      if (first) patch.axes[a].coordinate = count_of(axes[a], "coordinate", 0, last_coordinate);
      if (given("size")) shape[a] = count_of(axes[a], "size", 1, most_count);
      for (const auto& [member, key] : axis_texts) {
        if (given(key)) patch.axes[a].*member = text_of(axes[a], key);
      }
    }
    part.patches.push_back(patch);
    description.shapes.back().push_back(shape);
  }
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
  description.shapes.emplace_back();
  read_patches(entry, description, part);
  description.solution.parts.push_back(std::move(part));
}

}  // namespace

std::string describe_solution(const Solution& solution) {
  Value root = Value::table({{"digits", solution.digits},
                             {"complex", solution.complex},
                             {"coordinates", Value::array()},
                             {"parts", Value::array()},
                             {"outputs", Value::array()},
                             {"callbacks", list_of(solution.callback_names)}});
  for (const Coordinate& each : solution.coordinates) root["coordinates"].push_back(describe(each));
  for (const Part& each : solution.parts) root["parts"].push_back(describe(each));
  for (const auto& [name, formula] : solution.outputs) {
    root["outputs"].push_back(Value::table({{"name", name}, {"formula", formula}}));
  }
  return to_json(root, false);
}

Description read_description(std::string_view text) {
  const Value root = parse_json(text, "it");
  Description description{{.digits = static_cast<int>(count_of(root, "digits", 1, limits::digits)),
                           .complex = flag_of(root, "complex"),
                           .callback_names = names_of(root, "callbacks")}};
  for (const Value& entry : items_of(root, "coordinates")) {
    description.solution.coordinates.push_back(read_coordinate(entry));
  }
  for (const Value& entry : items_of(root, "parts")) read_part(entry, description);
  for (const Value& entry : items_of(root, "outputs")) {
    description.solution.outputs.push_back({text_of(entry, "name"), text_of(entry, "formula")});
  }
  return description;
}

}  // namespace spinfinity
