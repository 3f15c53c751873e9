// A system that is written in the run file.
#include <spinfinity/equation.hpp>

#include <algorithm>
#include <cmath>
#include <tuple>

namespace {

using namespace spinfinity::sdk;

const Option coordinates{
    "coordinates", Type::tree,
    R"(["t", "x"] or ["t", "x", "y"], time first; { space = "x" } or { space = ["x", "y"] })"};
const Option fields{"fields", Type::tree, "the names of the unknown functions"};
const Option parameters{.name = "parameters",
                        .type = Type::tree,
                        .help = "a table of names and formulas, which may use each other",
                        .optional = true};
const Option equations{"equations", Type::tree,
                       "one for each field; dt(u) is the derivative by the coordinate t"};
const Option boundary{.name = "boundary",
                      .type = Type::tree,
                      .help = R"(conditions such as { at = "start", equation = "u = 0" })",
                      .optional = true};
const Option constraints{.name = "constraints",
                         .type = Type::tree,
                         .help = "equations that are monitored, not imposed",
                         .optional = true};

const Option eigenvalue{.name = "eigenvalue",
                        .type = Type::text,
                        .help = "with no time: the name that the equations use for the eigenvalue",
                        .optional = true};

struct Names {
  Value time{};
  std::vector<Value> space{};
};

Names coordinate_names() {
  const Value value = coordinates.value();
  if (value.is_table()) {
    value.expect_keys({"time", "space"});
    const Value space = value["space"];
    Names names{value["time"], space && !space.is_array() ? std::vector{space} : space.items()};
    if (!names.time && names.space.empty()) value.refuse("name a time or a space coordinate");
    return names;
  }
  const std::vector<Value> names = value.items();
  if (names.empty()) value.refuse("give a name for time, and then one for each space coordinate");
  return {names[0], {names.begin() + 1, names.end()}};
}

using Space = std::vector<std::pair<std::string, Coordinate>>;

[[noreturn]] void refuse_place(const Space& space, const Value& at) {
  const std::string& name = space.front().first;
  at.refuse(space.size() == 1
                ? R"(expected "start", "end" or a value of )" + name
                : "expected a face such as \"" + name + ".start\" or \"" + space.back().first +
                      ".end\", or a line such as { " + name + " = 0.5 }");
}

void add_boundary(Problem& problem, const Space& space, const Value& condition) {
  if (space.empty())
    condition.refuse("a problem in time alone takes initial data, and no boundary condition");
  condition.expect_keys({"at", "equation"});
  const Value row = condition.required("equation");
  Value at = condition["at"];
  if (!at) return problem.integral_row(row.equation(), row);

  // The place is [coordinate.]side, a value, or { coordinate = either }.
  std::string name = space.size() == 1 ? space.front().first : "";
  if (at.is_table()) {
    if (at.entries().size() != 1) refuse_place(space, at);
    std::tie(name, at) = at.entries().front();
  }
  std::string side = at.is_text() ? at.text() : "";
  if (side.ends_with(".start") || side.ends_with(".end")) {
    name = side.substr(0, side.rfind('.'));
    side.erase(0, name.size() + 1);
  }
  const auto found = std::find_if(space.begin(), space.end(),
                                  [&](const auto& entry) { return entry.first == name; });
  if (found == space.end() || side == "left" || side == "right")
    refuse_place(space, condition["at"]);
  const Coordinate& x = found->second;
  for (const auto& [edge, word, infinite] :
       {std::tuple(x.start, "start", "-inf"), std::tuple(x.end, "end", "inf")}) {
    if (side == word || (side == infinite && std::isinf(edge.value.approximate())))
      return problem.boundary(edge, row.equation(), row);
  }
  problem.boundary(x.at(at.formula()), row.equation(), row);
}

// The data of dt(u) are u_t, and those of dt(dt(u)) are u_tt.
void add_data(Problem& problem, const Coordinate& time, const std::string& time_name, Expr field,
              std::string name) {
  const int order = problem.order(field, time);
  if (order == 0) {
    // The equations fix such a field, so it needs no data. Any that are given start its series.
    const Expr given = problem.data(name, field);
    if (given.id() != field.id()) problem.initial(field, given);
  }
  for (int k = 0; k < order; ++k) {
    for (const Value& other : fields.value().items()) {
      if (k > 0 && other.text() == name)
        other.refuse("'" + name + "' names the data of a time derivative; rename this field");
    }
    problem.initial(field, problem.data(name));
    field = time.derivative()(field);
    name += (k == 0 ? "_" : "") + time_name;
  }
}

void describe(Problem& problem) {
  const auto defined = parameters.value().entries();
  for (const auto& [name, formula] : defined) problem.parameter(name, formula);
  const Names names = coordinate_names();
  if (const Value name = eigenvalue.value()) {
    if (names.time)
      name.refuse("an evolution needs no such key: its spectrum has the eigenvalue for each dt");
    problem.parameter(name.text(), problem.eigenvalue());
  }
  std::optional<Coordinate> time;
  if (names.time) time = problem.time(names.time.text(), names.time);
  Space space;
  for (const Value& name : names.space)
    space.emplace_back(name.text(), problem.space(name.text(), name));

  const std::vector<Value> unknowns = fields.value().items();
  const std::vector<Value> rows = equations.value().items();
  if (unknowns.empty()) fields.value().refuse("name at least one field");
  if (rows.size() != unknowns.size()) {
    equations.value().refuse("there must be one equation for each of the " +
                             std::to_string(unknowns.size()) + " fields, but there are " +
                             std::to_string(rows.size()));
  }
  std::vector<Expr> u;
  u.reserve(unknowns.size());
  for (const Value& name : unknowns) u.push_back(problem.field(name.text(), name));
  // A fault in a parameter is one even if nothing uses it.
  for (const auto& entry : defined) parse(entry.first);
  for (const Value& row : rows) problem.equation(row.equation(), row);
  for (const Value& row : constraints.value().items()) problem.constraint(row.equation(), row);
  for (const Value& condition : boundary.value().items()) add_boundary(problem, space, condition);
  for (std::size_t k = 0; time && k < u.size(); ++k)
    add_data(problem, *time, names.time.text(), u[k], unknowns[k].text());
}

constexpr const char* example = R"toml(
[equation]
plugin = "formula"
coordinates = ["t", "x"]
fields = ["u"]
equations = ["dt(u) + dx(u) = 0"]
boundary = [{ at = "start", equation = "u = sin(-t)" }]

[data]
u = "sin(x)"
)toml";

}  // namespace

SPINFINITY_PLUGIN(equation_plugin<describe>({"formula",
                                             "1.0.0",
                                             "A system of equations written in the run file",
                                             {coordinates, fields, parameters, equations, boundary,
                                              constraints, eigenvalue},
                                             example}))
