#include "commands/study/fingerprint.hpp"

#include "foundation/support/json.hpp"
#include "foundation/support/limits.hpp"
#include "foundation/support/system.hpp"
#include "foundation/support/text.hpp"
#include "output/results/solution_file.hpp"

namespace spinfinity {
namespace {

constexpr std::size_t most_library_bytes = std::size_t{1} << 30U;
// No file, and so no plugin, has this name.
constexpr const char* all_plugins = "/all";

/// The run that needs a file which cannot be read reports that itself.
std::string file_hash(const std::filesystem::path& path, std::size_t most_bytes) {
  std::error_code missing;
  if (!std::filesystem::is_regular_file(path, missing)) return "unreadable";
  if (std::filesystem::file_size(path, missing) > most_bytes)
    return std::to_string(
        std::filesystem::last_write_time(path, missing).time_since_epoch().count());
  try {
    return hash_name(hash_text(read_file(path, most_bytes)));
  } catch (const Error&) {
    return "unreadable";
  }
}

}  // namespace

std::uint64_t hash_text(std::string_view text) {
  std::uint64_t hash = 0xcbf29ce484222325U;
  for (const char letter : text)
    hash = (hash ^ static_cast<unsigned char>(letter)) * 0x100000001b3U;
  return hash;
}

std::string hash_name(std::uint64_t hash) {
  std::string name(16, '0');
  for (auto digit = name.rbegin(); digit != name.rend(); ++digit, hash >>= 4U) {
    *digit = std::string_view("0123456789abcdef")[hash & 0xFU];
  }
  return name;
}

Fingerprints::Fingerprints(Registry& registry)
    : program_(SPINFINITY_VERSION " " + join(registry.automatic_solvers())) {
  for (const std::string& name : registry.names()) {
    const std::vector<std::filesystem::path> paths = registry.locate(name);
    if (!paths.empty()) plugins_[name] = file_hash(paths[0], most_library_bytes);
  }
  const std::string together = hash_name(hash_text(to_json(plugins_, false)));
  plugins_[all_plugins] = together;
}

std::string Fingerprints::table_hashes(const Value& settings,
                                       const std::filesystem::path& directory) {
  std::string hashes;
  for (const Value& item : settings.items()) hashes += table_hashes(item, directory);
  for (const char* key : {"file", "result", "restart"}) {
    if (!settings.at(key).is_text()) continue;
    std::filesystem::path path = directory / settings.at(key).text();
    if (std::error_code missing; is_directory(path, missing)) path /= solution_file;
    const auto [known, added] = tables_.try_emplace(path);
    if (added) known->second = file_hash(known->first, limits::table_bytes);
    hashes += known->second;
  }
  return hashes;
}

std::uint64_t Fingerprints::of(const RunFile& file) {
  return hash_text(program_ + to_json(file.root, false) + table_hashes(file.root, file.directory));
}

Value Fingerprints::of_plugins(const std::vector<Plugin>& plugins) const {
  Value hashes = Value::table();
  for (const Plugin& plugin : plugins) {
    const Value* hash = plugins_.find(plugin.name);
    hashes[plugin.name] = hash != nullptr ? *hash : Value();
  }
  return hashes;
}

Value Fingerprints::of_all_plugins() const {
  return Value::table({{all_plugins, plugins_.at(all_plugins)}});
}

bool Fingerprints::unchanged(const Value& plugins) const {
  for (std::size_t i = 0; i < plugins.keys().size(); ++i) {
    const Value* hash = plugins_.find(plugins.keys()[i]);
    if (hash == nullptr || *hash != plugins.items()[i]) return false;
  }
  return plugins.is_table();
}

}  // namespace spinfinity
