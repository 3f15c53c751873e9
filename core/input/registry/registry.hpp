#pragma once

#include <spinfinity/abi.h>

#include <filesystem>
#include <map>
#include <mutex>
#include <string>
#include <vector>

#include "foundation/support/error.hpp"

namespace spinfinity {

enum class Kind : std::uint8_t {
  any = 0,
  basis = SPF_BASIS,
  map = SPF_MAP,
  equation = SPF_EQUATION,
  solver = SPF_SOLVER
};
std::string kind_name(Kind kind);

/// A loaded library, whose table has been checked. It is never unloaded.
struct Plugin {
  std::string name;
  Kind kind;
  std::filesystem::path path;
  const spf_plugin* table;
};

/// Loads and checks one library. Any fault is a broken_plugin Error that names the file.
Plugin load_plugin(const std::filesystem::path& path);

/// Finds plugins by name, and loads each when it is first needed. Threads may share it.
class Registry {
 public:
  /// Searches `folders`, then SPINFINITY_PLUGIN_PATH, then the bundled folder under `prefix`.
  Registry(const std::filesystem::path& prefix, std::vector<std::filesystem::path> folders);

  /// A name that is missing, or of another kind, is bad input at `asked_at`.
  const Plugin& get(const std::string& name, Kind kind, const Origin& asked_at = {});

  /// From now on its name means this plugin, wherever its file is. Not while a run is under way.
  void adopt(const Plugin& plugin) { loaded_.insert_or_assign(plugin.name, plugin); }

  /// Every NAME.so in the search path, the one that wins first. Loads nothing.
  [[nodiscard]] std::vector<std::filesystem::path> locate(const std::string& name) const;
  /// The names in the search path, sorted. Loads nothing.
  [[nodiscard]] std::vector<std::string> names() const;

  /// The solvers that "auto" tries, from the installed data file.
  const std::vector<std::string>& automatic_solvers();
  /// The plugin for a key such as "time.basis" that nothing else sets, from the installed data
  /// file.
  std::string default_plugin(const std::string& key);
  /// The installed configs and templates.
  [[nodiscard]] const std::filesystem::path& data_directory() const { return data_directory_; }

  /// The time that this thread has spent loading libraries, which seconds.compute leaves out.
  static double seconds_loading();

 private:
  std::vector<std::filesystem::path> folders_;
  std::filesystem::path data_directory_;
  std::mutex mutex_;
  std::map<std::string, Plugin, std::less<>> loaded_;
  std::vector<std::string> automatic_solvers_, defaults_;
};

}  // namespace spinfinity
