// What a kept result depends on, so that a sweep reuses it only while none of that has changed.
#pragma once

#include <map>

#include "input/registry/registry.hpp"
#include "input/settings/run_file.hpp"

namespace spinfinity {

/// FNV-1a, which is the same on every machine that shares a folder.
std::uint64_t hash_text(std::string_view text);
/// Sixteen hexadecimal digits.
std::string hash_name(std::uint64_t hash);

class Fingerprints {
 public:
  /// Reads every plugin now, so that one rebuilt during the sweep is not taken for the one loaded.
  explicit Fingerprints(Registry& registry);

  /// Of the settings, the tables that they name, the list of automatic solvers and our version.
  /// Not for several threads.
  std::uint64_t of(const RunFile& file);

  /// A table from the names of these plugins to the hashes of their libraries.
  [[nodiscard]] Value of_plugins(const std::vector<Plugin>& plugins) const;
  /// The same for all plugins at once, since a run that fails does not say which it used.
  [[nodiscard]] Value of_all_plugins() const;
  /// Whether such a table still holds.
  [[nodiscard]] bool unchanged(const Value& plugins) const;

 private:
  std::string table_hashes(const Value& settings, const std::filesystem::path& directory);

  std::string program_;
  Value plugins_ = Value::table();
  std::map<std::filesystem::path, std::string> tables_;
};

}  // namespace spinfinity
