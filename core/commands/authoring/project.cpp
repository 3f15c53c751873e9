#include "commands/authoring/project.hpp"

#include <algorithm>
#include <fstream>
#include <map>

#include "foundation/support/limits.hpp"
#include "foundation/support/system.hpp"
#include "foundation/support/text.hpp"
#include "input/registry/registry.hpp"

namespace spinfinity {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view name_in_templates = "my-plugin";
constexpr std::string_view prefix_in_templates = "@PREFIX@";
constexpr std::size_t longest_name = 64;

void require_kind(const std::string& kind) {
  const std::vector kinds{kind_name(Kind::basis), kind_name(Kind::map), kind_name(Kind::equation),
                          kind_name(Kind::solver)};
  if (std::find(kinds.begin(), kinds.end(), kind) != kinds.end()) return;
  refuse({}, "'" + abbreviated(kind) + "' is no kind of plugin (" + join(kinds) + ")" +
                 did_you_mean(kind, kinds));
}

void require_name(const std::string& name) {
  constexpr std::string_view letters = "abcdefghijklmnopqrstuvwxyz";
  if (name.find_first_of(letters) != 0 || name.size() > longest_name ||
      name.find_first_not_of(std::string(letters) + "0123456789-_") != std::string::npos) {
    refuse({}, "'" + abbreviated(name) +
                   "' cannot name a plugin: begin with a lower-case letter, " + "and use at most " +
                   std::to_string(longest_name) + " of a-z, 0-9, '-' and '_', as in 'my-wave'");
  }
  if (name == "auto") refuse({}, "run files reserve the name 'auto'; choose another");
  for (const char* target : {"all", "clean", "debug", "edit_cache", "general", "help", "install",
                             "optimized", "preinstall", "rebuild_cache", "test"}) {
    if (name == target) refuse({}, "CMake reserves the name '" + name + "'; choose another");
  }
}

std::string replaced(std::string text, std::string_view from, std::string_view to) {
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size()) {
    text.replace(at, from.size(), to);
  }
  return text;
}

std::string cmake_escaped(const std::string& text) {
  std::string escaped;
  for (const char letter : text) {
    if (std::string_view("\\\"$;").find(letter) != std::string_view::npos) escaped += '\\';
    escaped += letter;
  }
  return escaped;
}

std::map<std::string, std::string> filled_templates(const fs::path& templates,
                                                    const std::string& kind,
                                                    const std::string& name,
                                                    const fs::path& prefix) {
  std::map<std::string, std::string> files;
  for (const fs::path& folder : {templates / "common", templates / kind}) {
    if (!fs::is_directory(folder)) {
      throw Error(Status::system, "the installation lacks " + folder.string());
    }
    for (const auto& entry : fs::directory_iterator(folder)) {
      const std::string text = read_file(entry.path(), limits::run_file_bytes);
      files[replaced(entry.path().filename(), name_in_templates, name)] = replaced(
          replaced(text, name_in_templates, name), prefix_in_templates, cmake_escaped(prefix));
    }
  }
  return files;
}

}  // namespace

std::vector<std::string> create_project(const std::string& kind, const std::string& name,
                                        const fs::path& folder, const fs::path& data_directory,
                                        const fs::path& prefix) {
  require_kind(kind);
  require_name(name);
  if (fs::exists(folder) && !(fs::is_directory(folder) && fs::is_empty(folder))) {
    refuse({}, folder.string() + " exists already; choose another name, or a folder with --out");
  }
  const auto files = filled_templates(data_directory / "templates", kind, name, prefix);

  std::error_code failure;
  fs::create_directories(folder, failure);
  if (failure) {
    throw Error(Status::system, "cannot create " + folder.string() + ": " + failure.message());
  }
  std::vector<std::string> names;
  for (const auto& [file, text] : files) {
    names.push_back(file);
    if (std::ofstream(folder / file, std::ios::binary) << text << std::flush) continue;
    for (const std::string& written : names) fs::remove(folder / written, failure);
    throw Error(Status::system, "cannot write " + (folder / file).string());
  }
  return names;
}

}  // namespace spinfinity
