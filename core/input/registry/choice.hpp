#pragma once

#include "foundation/support/value.hpp"
#include "input/registry/registry.hpp"

namespace spinfinity {

/// A plugin with its options.
struct Choice {
  const Plugin* plugin = nullptr;
  /// The run file's table, checked, with the key "plugin" and every default.
  Value options{};

  [[nodiscard]] const std::string& name() const { return plugin->name; }
};

/// "name" as { plugin = "name" }. A table with no plugin gets `fallback`, unless that is empty.
Value as_plugin_table(const Value& setting, const std::string& fallback = "");

/// `table` is the result of as_plugin_table.
Choice choose(const Plugin& plugin, Value table);
Choice choose(Registry& registry, Kind kind, Value table);

}  // namespace spinfinity
