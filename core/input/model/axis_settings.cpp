#include "input/model/axis_settings.hpp"

#include <algorithm>

#include "foundation/expression/algebra.hpp"
#include "foundation/expression/evaluation.hpp"
#include "foundation/expression/rewrite.hpp"
#include "foundation/support/limits.hpp"
#include "foundation/support/text.hpp"
#include "input/registry/plugin_call.hpp"
#include "input/settings/options.hpp"

namespace spinfinity {
namespace {

// `default_key` names the plugin to take if the setting names none.
Choice read_choice(const Value& setting, Kind kind, Registry& registry,
                   const std::string& default_key) {
  const bool named =
      !setting.is_null() && (!setting.is_table() || setting.find("plugin") != nullptr);
  return choose(registry, kind,
                as_plugin_table(setting, named ? "" : registry.default_plugin(default_key)));
}

Value as_setting(const Choice& choice) {
  return choice.options.size() == 1 ? Value(choice.name()) : choice.options;
}

std::string section_of(const Axis& axis) { return axis.role == Role::time ? "time" : "space"; }

// Puts `outer` after the maps so far. One that compactifies acts last, wherever it is listed.
void compose(Axis& axis, const MapFormulas& outer, const Choice& choice, Graph& graph) {
  if (outer.distance != no_expr) {
    if (!axis.has_infinite_end(graph) || axis.map.distance != no_expr) {
      refuse(choice.options.origin,
             "'" + choice.name() + "' compactifies an infinite domain, so it needs " + axis.key +
                 ".end = inf or start = -inf, and no other map of its kind");
    }
    axis.map.distance = outer.distance;
    return;
  }
  const Expr unit = graph.unit(axis.index);
  const Expr inner = axis.map.position;
  const auto after = [&](Expr expr) {
    return expr == no_expr || inner == unit ? expr : substitute(graph, expr, unit, inner);
  };
  if (outer.contour != no_expr) axis.map.contour = outer.contour;
  if (outer.position == unit) return;
  axis.map = {after(outer.position), after(outer.gap), after(outer.log_gap), axis.map.distance,
              axis.map.contour};
}

void read_maps(Axis& axis, const Axis* time, Graph& graph, Registry& registry, Expr digits) {
  const Value setting = entry_with_origin(axis.settings, "map");
  if (setting.is_array() && (setting.size() == 0 || setting.size() > limits::composed_maps)) {
    refuse(setting.origin, "expected a map, or a list of 1 to " +
                               std::to_string(limits::composed_maps) + " maps to compose");
  }
  const bool infinite = axis.has_infinite_end(graph);
  const std::string default_key = section_of(axis) + (infinite ? ".infinite_map" : ".map");
  axis.map = {graph.unit(axis.index)};
  const auto add = [&](const Value& item) {
    Choice& map = axis.maps.emplace_back(read_choice(item, Kind::map, registry, default_key));
    compose(axis, map_formulas(map, graph, digits, axis.index, time), map, graph);
  };
  for (const Value& item : setting.is_array() ? setting.items() : std::vector{setting}) add(item);
  if (infinite && axis.map.distance == no_expr) {
    Value unnamed;
    unnamed.origin = setting.origin;
    add(unnamed);
  }
  if (axis.role == Role::space && graph.has(axis.map.position, trait::time) &&
      (infinite || axis.periodic)) {
    refuse(setting.origin, "this map moves the edge of space, so the domain cannot be " +
                               std::string(infinite ? "infinite" : "periodic"));
  }
  std::vector<Value> resolved(axis.maps.size());
  std::transform(axis.maps.begin(), axis.maps.end(), resolved.begin(), as_setting);
  axis.settings["map"] = resolved.size() == 1 ? resolved[0] : Value::array(resolved);
}

// An edge that moves may start short of space.end. From here on the end is where it starts.
void start_at_the_edge(Axis& axis, const Axis* time, Graph& graph) {
  if (axis.role != Role::space || !graph.has(axis.map.position, trait::time)) return;
  const Expression share{&graph, substitute(graph, at_start_of(graph, time, axis.map.position),
                                            graph.unit(axis.index), one)};
  if (!(std::abs(constant_value<double>(graph, share) - 1) > 1e-12)) return;
  const Expression start = share.with(axis.start);
  axis.end = start + (share.with(axis.end) - start) * share;
  axis.map.position = share.with(axis.map.position) / share;
}

// Slabs are equal in time. Domains are equal in the grid's coordinate, so they follow the maps.
std::vector<Expr> even_breaks(const Axis& axis, const Axis* time, Graph& graph, int count) {
  std::vector<Expr> breaks;
  const Expression start{&graph, axis.start};
  for (int k = 1; k < count; ++k) {
    if (axis.role == Role::time) {
      breaks.push_back(start + k * (start.with(axis.end) - start) / count);
      continue;
    }
    const Expr fraction = substitute(graph, at_start_of(graph, time, axis.map.position),
                                     graph.unit(axis.index), graph.rational(k, count));
    breaks.push_back(axis.has_infinite_end(graph)
                         ? compactified(graph, axis, axis.start, axis.end, fraction)
                         : start + (start.with(axis.end) - start) * start.with(fraction));
  }
  return breaks;
}

std::vector<Expr> read_breaks(const Axis& axis, const Axis* time, Graph& graph, Scope& scope) {
  const Value& setting = axis.settings.at(axis.breaks_key());
  const double count = setting.is_null()    ? 1
                       : setting.is_array() ? static_cast<double>(setting.size() + 1)
                       : setting.kind() == Value::Kind::integer ? setting.number()
                                                                : 0;
  const int most = axis.role == Role::time ? limits::slabs : limits::domains;
  if (count < 1 || count > most) {
    refuse_value(setting,
                 "a count from 1 to " + std::to_string(most) + ", or a list of break points");
  }
  if (!setting.is_array()) return even_breaks(axis, time, graph, static_cast<int>(count));
  const auto along = [&](Expr point) { return axis.sign * constant_value<double>(graph, point); };
  std::vector<Expr> breaks;
  for (const Value& item : setting.items()) {
    const Expr point = read_position(graph, item, scope);
    // The list may name the two ends as well.
    if (&item == &setting.items().front() && along(point) == along(axis.start)) continue;
    if (&item == &setting.items().back() && along(point) == along(axis.end)) continue;
    if (along(point) <= along(breaks.empty() ? axis.start : breaks.back()) ||
        along(axis.end) <= along(point)) {
      refuse(item.origin, "break points must lie in order between " + axis.key + ".start and " +
                              axis.key + ".end, but found " + item.in_words());
    }
    breaks.push_back(point);
  }
  return breaks;
}

}  // namespace

BasisFormulas basis_formulas(Choice& basis, Graph& graph, Expr digits) {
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

MapFormulas map_formulas(Choice& map, Graph& graph, Expr digits, std::size_t axis,
                         const Axis* time) {
  const bool in_time = axis == time_axis;
  const int role = in_time ? SPF_TIME : SPF_SPACE;
  if ((map.plugin->table->roles & role) == 0) {
    refuse(map.options.origin, "'" + map.name() + "' is a map for " +
                                   (in_time ? "space, not for time" : "time, not for space"));
  }
  Scope scope(graph);
  PluginCall call(map, graph, scope);
  const Expr unit = graph.unit(axis);
  const Expr start = time != nullptr ? time->start : zero;
  call.inputs = {{"unit", unit},
                 {"role", graph.rational(role)},
                 {"time.start", start},
                 {"time.end", time != nullptr ? time->end : one},
                 {"digits", digits}};
  if (!in_time) {
    call.inputs.emplace_back("time", time != nullptr ? graph.coordinate(time_axis) : zero);
    call.inputs.emplace_back("finite_end", graph.symbol({Symbol::finite_end}));
  }
  call.describe();

  const bool compactifies = !in_time && call.provided("distance") != no_expr;
  MapFormulas formulas;
  const std::string name = compactifies ? "distance" : "position";
  const Expr image = (compactifies ? formulas.distance : formulas.position) = call.required(name);
  if (in_time && call.provided("log_gap") != no_expr) {
    formulas.gap = call.required("gap");
    formulas.log_gap = call.required("log_gap");
  }
  if (!in_time) formulas.contour = call.provided("contour");
  if (formulas.position == unit) return formulas;
  if (graph.has(image, compactifies ? trait::time : trait::input))
    throw call.broken("its " + name + " depends on " + (compactifies ? "time" : "the finite end"));
  const auto at = [&](double fraction) {
    return value_at<double>(graph, image, [&](const Symbol& symbol) {
      return symbol.kind == Symbol::unit         ? fraction
             : symbol.kind == Symbol::coordinate ? constant_value<double>(graph, start)
                                                 : 0;
    });
  };
  if (!std::isfinite(at(0.375)) || (compactifies && at(0.375) <= 0)) {
    refuse(map.options.origin, "with these options, the map '" + map.name() + "' is not " +
                                   (compactifies ? "positive and finite" : "finite"));
  }
  for (const double end : {0.0, 1.0}) {
    if (end == 1 && at(end) > 0 && graph.has(image, in_time ? 0 : trait::time)) continue;
    // A map that is 0/0 at an end is judged by its limit, later.
    const double found = compactifies && end == 1 ? 1 + 1 / at(end) : at(end);
    if (std::abs(found - end) > 1e-12)
      throw call.broken("its " + name + " at " + shortest(end) + " is " + shortest(at(end)));
  }
  return formulas;
}

void read_interval(Axis& axis, Graph& graph, Scope& scope) {
  Value& settings = axis.settings;
  const bool in_space = axis.role == Role::space;
  for (const auto& [key, bound, fallback] :
       {std::tuple("start", &axis.start, 0), std::tuple("end", &axis.end, 1)}) {
    const Origin origin = origin_of(settings, key);
    if (settings.find(key) == nullptr) (settings[key] = fallback).origin = origin;
    *bound = (in_space ? read_position : read_constant)(graph, settings.at(key), scope);
  }
  const double length =
      axis.has_infinite_end(graph)
          ? constant_value<double>(graph, axis.end) - constant_value<double>(graph, axis.start)
          : constant_value<double>(graph, graph.subtract(axis.end, axis.start));
  axis.sign = length < 0 ? -1 : 1;
  if (!(length > 0 || (length < 0 && !in_space))) {
    refuse(settings.at("end").origin,
           std::string(in_space ? "expected a number above" : "expected a number other than") +
               " the start, " + settings.at("start").text() + ", but found " +
               settings.at("end").in_words());
  }
}

void read_grid(Axis& axis, const Axis* time, Graph& graph, Scope& scope, Registry& registry,
               Expr digits) {
  axis.periodic = axis.settings.at("periodic").text() == "true";
  if (axis.periodic && axis.has_infinite_end(graph))
    refuse(axis.settings.at("periodic").origin, "an infinite domain has no ends to join");
  axis.basis = read_choice(entry_with_origin(axis.settings, "basis"), Kind::basis, registry,
                           section_of(axis) + ".basis");
  axis.basis_formulas = basis_formulas(axis.basis, graph, digits);
  axis.settings["basis"] = as_setting(axis.basis);
  read_maps(axis, time, graph, registry, digits);
  start_at_the_edge(axis, time, graph);
  axis.breaks = read_breaks(axis, time, graph, scope);
}

Expr compactified(Graph& graph, const Axis& axis, Expr start, Expr end, Expr fraction) {
  const Expression forward{&graph, fraction};
  const auto distance = [&](Expr along, Expr from) {
    return forward.with(Rewriter(graph, trait::variable, [&](const Symbol& symbol) {
      return symbol.kind == Symbol::unit ? along : from;
    })(axis.map.distance));
  };
  if (!graph.is_infinite(start)) return forward.with(start) + distance(forward, start);
  if (!graph.is_infinite(end)) return forward.with(end) - distance(1 - forward, end);
  return distance(forward, zero) - distance(1 - forward, zero);
}

Expr at_start_of(Graph& graph, const Axis* time, Expr expr) {
  return time != nullptr ? substitute(graph, expr, graph.coordinate(time_axis), time->start) : expr;
}

}  // namespace spinfinity
