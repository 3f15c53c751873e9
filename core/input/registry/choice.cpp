#include "input/registry/choice.hpp"

#include "foundation/support/text.hpp"
#include "input/settings/options.hpp"

namespace spinfinity {

Value as_plugin_table(const Value& setting, const std::string& fallback) {
  Value table = setting.is_table() ? setting : Value::table();
  table.origin = setting.origin;
  if (!setting.is_table() && !setting.is_null()) table["plugin"] = setting;
  for (std::size_t i = 0; i < table.size() && table.find("plugin") == nullptr; ++i) {
    if (lower_case(table.keys()[i]) == "plugin") table.rename(i, "plugin");
  }
  if (table.find("plugin") == nullptr) {
    const Origin origin = origin_of(table, "plugin");
    for (std::size_t i = 0; i < table.size(); ++i) {
      const std::string hint = did_you_mean(table.keys()[i], {"plugin"});
      if (hint.empty()) continue;
      refuse(table.items()[i].origin, "unknown key '" + table.keys()[i] + "'" + hint);
    }
    if (fallback.empty()) refuse(origin, "this key is missing; it names the plugin to use");
    (table["plugin"] = fallback).origin = origin;
  }
  if (const Value& name = table.at("plugin"); !name.is_text()) {
    refuse_value(name, "a plugin's name");
  }
  return table;
}

Choice choose(const Plugin& plugin, Value table) {
  if (table.at("plugin").text() != plugin.name) table["plugin"] = plugin.name;
  resolve_options(table, {plugin.table->options, plugin.table->option_count}, {"plugin"});
  return {&plugin, std::move(table)};
}

Choice choose(Registry& registry, Kind kind, Value table) {
  const Value& name = table.at("plugin");
  const Plugin& plugin = registry.get(name.text(), kind, name.origin);
  return choose(plugin, std::move(table));
}

}  // namespace spinfinity
