#include "input/registry/registry.hpp"

#include <spdlog/spdlog.h>

#include <algorithm>
#include <set>

#include "foundation/support/limits.hpp"
#include "foundation/support/monitor.hpp"
#include "foundation/support/system.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

thread_local double loading_seconds = 0;

class LoadingTimer {
 public:
  LoadingTimer() = default;
  ~LoadingTimer() { loading_seconds += clock_.seconds(); }
  LoadingTimer(const LoadingTimer&) = delete;
  LoadingTimer& operator=(const LoadingTimer&) = delete;

 private:
  Stopwatch clock_;
};

// A run file must not be able to name a library by its path.
bool is_plugin_name(const std::string& name) {
  return !name.empty() && name.size() < 200 && name[0] != '.' &&
         name.find_first_of(std::string("/\\\0", 3)) == std::string::npos;
}

std::string with_article(Kind kind) {
  return (kind == Kind::equation ? "an " : "a ") + kind_name(kind);
}

std::vector<std::string> listed_lines(const std::filesystem::path& file) {
  std::vector<std::string> lines;
  for (const std::string& line : split(read_file(file, limits::run_file_bytes), '\n')) {
    const std::string_view content = trimmed(std::string_view(line).substr(0, line.find('#')));
    if (!content.empty()) lines.emplace_back(content);
  }
  return lines;
}

}  // namespace

std::string kind_name(Kind kind) {
  switch (kind) {
    case Kind::basis:
      return "basis";
    case Kind::map:
      return "map";
    case Kind::equation:
      return "equation";
    case Kind::solver:
      return "solver";
    default:
      return "plugin";
  }
}

Registry::Registry(const std::filesystem::path& prefix, std::vector<std::filesystem::path> folders)
    : folders_(std::move(folders)), data_directory_(prefix / SPINFINITY_DATA_DIR) {
  for (const std::filesystem::path& folder : folders_) {
    if (std::error_code ignored; !is_directory(folder, ignored)) {
      throw Error(Status::bad_input, "the plugin path " + folder.string() + " is not a folder");
    }
  }
  if (const char* listed = std::getenv("SPINFINITY_PLUGIN_PATH")) {
    for (const std::string& folder : split(listed, ':')) {
      if (!folder.empty()) folders_.emplace_back(folder);
    }
  }
  folders_.push_back(prefix / SPINFINITY_PLUGIN_DIR);
}

std::vector<std::filesystem::path> Registry::locate(const std::string& name) const {
  std::vector<std::filesystem::path> found;
  if (!is_plugin_name(name)) return found;
  std::error_code ignored;
  for (const std::filesystem::path& folder : folders_) {
    const std::filesystem::path file = folder / (name + ".so");
    const auto same = [&](const auto& earlier) { return equivalent(earlier, file, ignored); };
    if (is_regular_file(file, ignored) && std::none_of(found.begin(), found.end(), same)) {
      found.push_back(file);
    }
  }
  return found;
}

std::vector<std::string> Registry::names() const {
  std::set<std::string> names;
  std::error_code ignored;
  for (const std::filesystem::path& folder : folders_) {
    for (const auto& entry : std::filesystem::directory_iterator(folder, ignored)) {
      const std::string name = entry.path().stem();
      if (entry.path().extension() == ".so" && entry.is_regular_file(ignored) &&
          is_plugin_name(name)) {
        names.insert(name);
      }
    }
  }
  return {names.begin(), names.end()};
}

const Plugin& Registry::get(const std::string& name, Kind kind, const Origin& asked_at) {
  const LoadingTimer timer;
  std::unique_lock lock(mutex_);
  auto entry = loaded_.find(name);
  if (entry == loaded_.end()) {
    const std::vector<std::filesystem::path> files = locate(name);
    if (files.empty() && !locate(lower_case(name)).empty()) {
      lock.unlock();
      return get(lower_case(name), kind, asked_at);
    }
    if (files.empty()) {
      const std::vector<std::string> folders(folders_.begin(), folders_.end());
      refuse(asked_at, "there is no " + (kind == Kind::any ? "" : kind_name(kind) + " ") +
                           "plugin '" + abbreviated(name) + "'" + did_you_mean(name, names()) +
                           " (looked for " + abbreviated(name) + ".so in " + join(folders) +
                           "; --plugin-path adds a folder)");
    }
    for (std::size_t k = 1; k < files.size(); ++k) {
      spdlog::warn("the plugin {} hides {}", files[0].string(), files[k].string());
    }
    entry = loaded_.emplace(name, load_plugin(files[0])).first;
    spdlog::debug("loaded {}", files[0].string());
  }
  const Plugin& plugin = entry->second;
  if (kind != Kind::any && plugin.kind != kind) {
    refuse(asked_at, "'" + name + "' is " + with_article(plugin.kind) + ", but " +
                         with_article(kind) + " is needed here");
  }
  return plugin;
}

const std::vector<std::string>& Registry::automatic_solvers() {
  const LoadingTimer timer;
  const std::lock_guard lock(mutex_);
  if (automatic_solvers_.empty()) {
    automatic_solvers_ = listed_lines(data_directory_ / "configs/auto-solvers.txt");
  }
  return automatic_solvers_;
}

std::string Registry::default_plugin(const std::string& key) {
  const LoadingTimer timer;
  const std::lock_guard lock(mutex_);
  const auto file = [&] { return data_directory_ / "configs/default-plugins.txt"; };
  if (defaults_.empty()) defaults_ = listed_lines(file());
  for (const std::string& line : defaults_) {
    if (line.starts_with(key + " ")) return std::string(trimmed(line.substr(key.size())));
  }
  throw Error(Status::system, file().string() + " names no plugin for " + key);
}

double Registry::seconds_loading() { return loading_seconds; }

}  // namespace spinfinity
