#include "input/model/directions.hpp"

#include "foundation/expression/algebra.hpp"
#include "foundation/expression/evaluation.hpp"
#include "foundation/support/limits.hpp"
#include "foundation/support/text.hpp"
#include "input/registry/plugin_call.hpp"
#include "input/settings/options.hpp"

namespace spinfinity {
namespace {

Choice read_choice(Value& settings, const std::string& key, Kind kind, Registry& registry) {
  Value setting = settings.at(key);
  setting.origin = origin_of(settings, key);
  const bool named =
      !setting.is_null() && (!setting.is_table() || setting.find("plugin") != nullptr);
  return choose(registry, kind,
                as_plugin_table(setting, named ? "" : registry.default_plugin(setting.origin.key)));
}

Value as_setting(const Choice& choice) {
  return choice.options.size() == 1 ? Value(choice.name()) : choice.options;
}

double at_ends(const Graph& graph, Expr expr, Expr time_start, double unit) {
  return Evaluation<double>(graph,
                            [&](const Symbol& symbol, Evaluation<double>& evaluation) {
                              return symbol.kind == Symbol::time ? evaluation(time_start)
                                                                 : Matrix<double>::single(unit);
                            })(expr)
      .values[0];
}

}  // namespace

BasisFormulas describe_basis(Choice& basis, Graph& graph, Expr digits) {
  Scope scope(graph);
  PluginCall call(basis, graph, scope);
  call.inputs = {{"k", graph.symbol({Symbol::node_index})},
                 {"n", graph.symbol({Symbol::node_count})},
                 {"digits", digits}};
  call.describe();
  if (call.provided("a") == no_expr) return {call.required("nodes")};
  return {call.required("nodes"), call.required("a"),  call.required("b"),
          call.required("c"),     call.required("w1"), call.required("w2")};
}

MapFormulas describe_map(Choice& map, Graph& graph, Expr digits, int role, const Direction* time) {
  const bool in_time = role == SPF_TIME;
  if ((map.plugin->table->roles & role) == 0) {
    refuse(map.options.origin, "'" + map.name() + "' is a map for " +
                                   (in_time ? "space, not for time" : "time, not for space"));
  }
  Scope scope(graph);
  PluginCall call(map, graph, scope);
  const Expr unit = graph.symbol({in_time ? Symbol::time_unit : Symbol::space_unit});
  const Expr start = time != nullptr ? time->start : zero;
  call.inputs = {{"unit", unit},
                 {"role", graph.rational(role)},
                 {"time.start", start},
                 {"time.end", time != nullptr ? time->end : one},
                 {"digits", digits}};
  if (!in_time)
    call.inputs.emplace_back("time", time != nullptr ? graph.symbol({Symbol::time}) : zero);
  call.describe();

  MapFormulas formulas{call.required("position")};
  if (in_time && call.provided("log_gap") != no_expr) {
    formulas.gap = call.required("gap");
    formulas.log_gap = call.required("log_gap");
  }
  if (formulas.position != unit &&
      !std::isfinite(at_ends(graph, formulas.position, start, 0.375))) {
    refuse(map.options.origin, "with these options, the map '" + map.name() + "' is not finite");
  }
  for (const double end : {0.0, 1.0}) {
    // A map that is 0/0 at an end is judged by its limit, later.
    const double found =
        formulas.position == unit ? end : at_ends(graph, formulas.position, start, end);
    if (std::abs(found - end) > 1e-12) {
      throw call.broken("its position at " + shortest(end) + " is " + shortest(found));
    }
  }
  return formulas;
}

void read_interval(Direction& direction, int role, Graph& graph, Scope& scope) {
  Value& settings = direction.settings;
  for (const auto& [key, bound, fallback] :
       {std::tuple("start", &direction.start, 0), std::tuple("end", &direction.end, 1)}) {
    const Origin origin = origin_of(settings, key);
    if (settings.find(key) == nullptr) (settings[key] = fallback).origin = origin;
    *bound = read_constant(graph, settings.at(key), scope);
  }
  const auto length = constant_value<double>(graph, graph.subtract(direction.end, direction.start));
  direction.sign = length < 0 ? -1 : 1;
  if (length == 0 || (length < 0 && role == SPF_SPACE)) {
    refuse(settings.at("end").origin,
           std::string(role == SPF_SPACE ? "expected a number above"
                                         : "expected a number other than") +
               " the start, " + settings.at("start").text() + ", but found " +
               settings.at("end").describe());
  }
}

void read_grid(Direction& direction, int role, Problem& problem, Registry& registry, Expr digits) {
  direction.basis = read_choice(direction.settings, "basis", Kind::basis, registry);
  direction.basis_formulas = describe_basis(direction.basis, problem.graph, digits);
  direction.settings["basis"] = as_setting(direction.basis);
  direction.map = read_choice(direction.settings, "map", Kind::map, registry);
  direction.map_formulas = describe_map(direction.map, problem.graph, digits, role,
                                        problem.time ? &*problem.time : nullptr);
  direction.settings["map"] = as_setting(direction.map);
}

std::vector<Expr> read_breaks(const Direction& time, Graph& graph, Scope& scope) {
  const Value& slabs = time.settings.at("slabs");
  const double count = slabs.is_null()    ? 1
                       : slabs.is_array() ? static_cast<double>(slabs.size() + 1)
                       : slabs.kind() == Value::Kind::integer ? slabs.number()
                                                              : 0;
  if (count < 1 || count > limits::slabs) {
    refuse(slabs.origin, "expected a count from 1 to " + std::to_string(limits::slabs) +
                             ", or a list of break points, but found " + slabs.describe());
  }
  const Math start{&graph, time.start};
  std::vector<Expr> breaks{start};
  for (int k = 1; !slabs.is_array() && k < count; ++k) {
    breaks.push_back(start + k * (start.with(time.end) - start) / static_cast<int>(count));
  }
  const auto beyond = [&](Expr a, Expr b) {
    return time.sign * (constant_value<double>(graph, a) - constant_value<double>(graph, b));
  };
  for (const Value& item : slabs.items()) {
    const Expr point = read_constant(graph, item, scope);
    // The list may name the two ends as well.
    if (&item == &slabs.items().front() && beyond(point, time.start) == 0) continue;
    if (&item == &slabs.items().back() && beyond(point, time.end) == 0) continue;
    if (beyond(point, breaks.back()) <= 0 || beyond(time.end, point) <= 0) {
      refuse(item.origin,
             "break points must lie in order between time.start and time.end, but found " +
                 item.describe());
    }
    breaks.push_back(point);
  }
  breaks.push_back(time.end);
  return breaks;
}

}  // namespace spinfinity
