#pragma once

#include <filesystem>

#include "foundation/support/value.hpp"

namespace spinfinity {

class FitMemory;
class Supplier;

/// A parsed run file, not yet checked against any plugin.
struct RunFile {
  Value root;
  /// Data tables are named relative to this.
  std::filesystem::path directory{};
  /// Without one, inputs can be only formulas and text tables.
  std::shared_ptr<const Supplier> supplier{};
  /// If set, the runs of this file and of its copies share the fits of their inputs.
  std::shared_ptr<FitMemory> fits{};
};

RunFile load_run_file(const std::filesystem::path& path);

/// `name` is what errors call the text.
RunFile parse_run_file(std::string_view text, const std::string& name,
                       const std::filesystem::path& directory = {});

/// A tree that was built in memory. Its values are given origins, so that errors name their keys.
RunFile make_run_file(Value root, const std::string& name,
                      const std::filesystem::path& directory = {});

/// Replaces the value at a dotted key. On the way, a plugin's bare name becomes its table.
/// `source` is what errors call the setting.
void set_key(RunFile& file, std::string_view key, Value value, const std::string& source = "--set");

/// Applies "KEY=VALUE", where VALUE is TOML or else a bare string.
void apply_assignment(RunFile& file, std::string_view assignment);

}  // namespace spinfinity
