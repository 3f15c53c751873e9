#include "input/model/grid_tables.hpp"

#include <algorithm>

#include "foundation/support/text.hpp"
#include "input/registry/choice.hpp"
#include "input/settings/host_options.hpp"
#include "input/settings/toml.hpp"

namespace spinfinity {
namespace {

std::vector<std::string> space_keys() {
  std::vector<std::string> keys;
  for (const spf_option* option : host_options("space")) keys.emplace_back(option->name);
  return keys;
}

}  // namespace

GridTables::GridTables(const Value& root)
    : time_(host_section(root, "time")),
      whole_space_(root.at("space")),
      shared_(whole_space_.is_null() ? Value::table() : whole_space_),
      named_(Value::table()) {
  whole_space_.origin = shared_.origin = origin_of(root, "space");
  for (std::size_t i = 0; i < whole_space_.keys().size(); ++i) {
    const std::string& key = whole_space_.keys()[i];
    const bool names_plugin = lower_case(key) == "basis" || lower_case(key) == "map";
    if (!whole_space_.items()[i].is_table() || names_plugin) continue;
    named_[key] = whole_space_.items()[i];
    shared_.erase(key);
  }
  resolve_options(shared_, host_options("space"));
}

Value GridTables::space(const std::string& name) const {
  if (named_.find(name) == nullptr) return shared_;
  Value table = *named_.find(name);
  resolve_options(table, host_options("space"));
  for (std::size_t i = 0; i < shared_.size(); ++i) {
    if (table.find(shared_.keys()[i]) == nullptr) table[shared_.keys()[i]] = shared_.items()[i];
  }
  return table;
}

void GridTables::require_used(const std::string& equation, bool has_time,
                              const std::vector<std::string>& space_names) const {
  for (const auto& [section, used] :
       {std::pair(&time_, has_time), std::pair(&whole_space_, !space_names.empty())}) {
    if (used || section->size() == 0) continue;
    refuse(section->items()[0].origin, "this problem of " + equation + " has no " +
                                           section->origin.key + " coordinate, so remove this key");
  }
  for (std::size_t i = 0; i < named_.size(); ++i) {
    const std::string& key = named_.keys()[i];
    if (std::find(space_names.begin(), space_names.end(), key) != space_names.end()) continue;
    std::vector<std::string> known = space_keys();
    known.insert(known.end(), space_names.begin(), space_names.end());
    refuse_key(named_.items()[i].origin, key, known);
  }
}

void apply_suggestions(const Suggestions& suggestions, const std::string& section, Value& table) {
  // The last suggestion for a key wins.
  for (auto entry = suggestions.rbegin(); entry != suggestions.rend(); ++entry) {
    const std::size_t dot = entry->first.rfind('.');
    if (std::string_view(entry->first).substr(0, dot) != section) continue;
    const std::string key = entry->first.substr(dot + 1);
    const Value* given = table.find(key);
    // Options with no plugin, as from --set time.map.order=8, are for the suggested one.
    const bool options_only =
        given != nullptr && given->is_table() && given->find("plugin") == nullptr;
    if (given != nullptr && !options_only) continue;
    Value suggested = parse_setting(entry->second);
    set_origins(suggested, table.origin.file, entry->first);
    if (options_only) {
      table[key]["plugin"] = as_plugin_table(suggested).at("plugin");
    } else {
      table[key] = std::move(suggested);
    }
  }
}

}  // namespace spinfinity
