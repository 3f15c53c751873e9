#include "commands/authoring/catalogue.hpp"

#include <algorithm>
#include <array>
#include <cfloat>
#include <cmath>
#include <span>

#include "commands/authoring/child_process.hpp"
#include "input/settings/toml.hpp"

namespace spinfinity {
namespace {

constexpr unsigned loading_seconds = 10;

Value bound(double number) {
  const bool whole = number == std::trunc(number) && std::abs(number) < 1e15;
  return whole ? Value(static_cast<long long>(number)) : Value(number);
}

Value describe_option(const spf_option& option) {
  constexpr std::array type_names{"integer", "real", "boolean", "text", "tree"};
  Value result;
  result["name"] = option.name;
  result["type"] = type_names.at(option.type - SPF_OPTION_INTEGER);
  result["help"] = option.help;
  result["required"] = option.required != 0;
  if (option.fallback != nullptr) result["default"] = parse_setting(option.fallback);
  if (option.type == SPF_OPTION_INTEGER || option.type == SPF_OPTION_REAL) {
    if (option.minimum > -DBL_MAX) result["minimum"] = bound(option.minimum);
    if (option.maximum < DBL_MAX) result["maximum"] = bound(option.maximum);
  }
  for (const auto* choice = option.choices; choice != nullptr && *choice != nullptr; ++choice) {
    result["choices"].push_back(*choice);
  }
  return result;
}

Value describe_table(const Plugin& plugin) {
  const spf_plugin& table = *plugin.table;
  Value result = Value::table({{"status", "ok"},
                               {"kind", kind_name(plugin.kind)},
                               {"version", table.version},
                               {"summary", table.summary},
                               {"options", Value::array()}});
  for (const spf_option* option : std::span(table.options, table.option_count)) {
    result["options"].push_back(describe_option(*option));
  }
  if (plugin.kind == Kind::map) {
    if ((table.roles & SPF_TIME) != 0) result["roles"].push_back("time");
    if ((table.roles & SPF_SPACE) != 0) result["roles"].push_back("space");
  }
  return result;
}

Value broken(const std::string& message) {
  return Value::table({{"status", "broken"}, {"message", message}});
}

Value describe_library(const std::filesystem::path& path, const Monitor& monitor) {
  const auto load = [&](const SendMessage& send) {
    try {
      send(describe_table(load_plugin(path)));
    } catch (const Error& error) {
      send(broken(error.what()));
    }
  };
  const ChildOutcome outcome = run_in_child(load, loading_seconds, monitor);
  if (outcome.fault.empty()) return outcome.messages.front();
  return broken(path.string() + ": while it was loading, it " + outcome.fault);
}

}  // namespace

Value describe_plugin(const std::string& name, Registry& registry, const Monitor& monitor) {
  std::vector<std::filesystem::path> paths = registry.locate(name);
  // For a missing plugin, `get` throws the usual error.
  if (paths.empty()) paths.push_back(registry.get(name, Kind::any).path);

  Value result = Value::table({{"name", name}});
  const Value found = describe_library(paths.front(), monitor);
  for (const std::string& key : found.keys()) result[key] = *found.find(key);
  result["path"] = paths.front().string();
  result["hides"] = Value::array();
  for (const auto& path : std::span(paths).subspan(1)) result["hides"].push_back(path.string());
  return result;
}

Value list_plugins(Registry& registry, const Monitor& monitor) {
  std::vector<Value> plugins;
  for (const std::string& name : registry.names()) {
    plugins.push_back(describe_plugin(name, registry, monitor));
  }
  std::stable_sort(plugins.begin(), plugins.end(), [](const Value& a, const Value& b) {
    const Value& first = a.at("kind");
    const Value& second = b.at("kind");
    return !first.is_null() && (second.is_null() || first.text() < second.text());
  });
  return Value::array(std::move(plugins));
}

}  // namespace spinfinity
