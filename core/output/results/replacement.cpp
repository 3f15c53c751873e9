#include "output/results/replacement.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <set>

#include "output/results/files.hpp"

namespace spinfinity {
namespace {

namespace fs = std::filesystem;

constexpr const char* workspace_name = ".spinfinity-staging";

fs::path link_target(const fs::path& name) {
  fs::path up;
  for ([[maybe_unused]] const fs::path& level : name.parent_path()) up /= "..";
  return up / workspace_name / "current" / name;
}

bool is_our_link(const fs::path& folder, const fs::path& name) {
  std::error_code not_a_link;
  return fs::read_symlink(folder / name, not_a_link) == link_target(name);
}

void link_atomically(const fs::path& workspace, const fs::path& target, const fs::path& name) {
  fs::create_symlink(target, workspace / "link");
  fs::rename(workspace / "link", name);
}

/// What must be renamed to merge `side` into `folder`, the summary last. A subfolder that `folder`
/// lacks moves whole.
std::vector<fs::path> movable_names(const fs::path& side, const fs::path& folder) {
  std::vector<fs::path> names;
  if (!is_real_folder(side)) return names;
  for (const fs::directory_entry& entry : fs::directory_iterator(side)) {
    const fs::path name = entry.path().filename();
    if (!entry.is_symlink() && entry.is_directory() && is_real_folder(folder / name)) {
      for (const fs::path& inner : movable_names(entry, folder / name)) {
        names.push_back(name / inner);
      }
    } else {
      names.push_back(name);
    }
  }
  std::partition(names.begin(), names.end(), [](const auto& name) { return name != summary_file; });
  return names;
}

/// Also removes the subfolders that this leaves empty.
void remove_named(const fs::path& folder, fs::path name) {
  fs::remove(folder / name);
  while (name.has_parent_path()) {
    name = name.parent_path();
    rmdir((folder / name).c_str());
  }
}

/// False if the file system has no links.
bool link_old_files(const fs::path& folder, const std::vector<std::string>& names) {
  const fs::path workspace = folder / workspace_name;
  std::error_code failure;
  for (const std::string& name : names) {
    fs::create_directories((workspace / "old" / name).parent_path());
    fs::create_hard_link(folder / name, workspace / "old" / name, failure);
    if (failure) return false;
  }
  fs::create_symlink("old", workspace / "current", failure);
  return !failure;
}

fs::path current_side(const fs::path& workspace) {
  std::error_code not_a_link;
  const fs::path side = fs::read_symlink(workspace / "current", not_a_link);
  return workspace / (side == "old" || side == "new" ? side : "current");
}

}  // namespace

fs::path staging_folder(const fs::path& folder) { return folder / workspace_name / "new"; }

void replace_files(const fs::path& folder, const std::vector<std::string>& old_names) {
  const fs::path workspace = folder / workspace_name;
  const fs::path staging = staging_folder(folder);
  // Flushing is slow, and only here could a power cut take a result that was safe before.
  if (!old_names.empty()) {
    // Subfolders hold only copies of what the report shows, in many small files.
    for (const auto& entry : fs::directory_iterator(staging)) flush_to_disk(entry);
  }
  if (link_old_files(folder, old_names)) {
    std::set<fs::path> names(old_names.begin(), old_names.end());
    for (const fs::path& name : movable_names(staging, folder)) names.insert(name);
    for (const auto& name : names) link_atomically(workspace, link_target(name), folder / name);
    link_atomically(workspace, "new", workspace / "current");
  } else {
    // The next best: the summary goes first and comes back last, and the next run finishes the job.
    fs::rename(staging, workspace / "current");
    fs::remove(folder / summary_file);
    for (const std::string& name : old_names) remove_named(folder, name);
  }
  settle_replacement(folder);
}

void settle_replacement(const fs::path& folder) {
  const fs::path workspace = folder / workspace_name;
  if (!is_real_folder(workspace)) return;
  const fs::path current = current_side(workspace);
  for (const fs::path& name : movable_names(current, folder)) {
    // A folder cannot be renamed over a link, but the two can change places.
    if (is_real_folder(current / name) && is_our_link(folder, name)) {
      const fs::path from = current / name;
      const fs::path to = folder / name;
      if (renameat2(AT_FDCWD, from.c_str(), AT_FDCWD, to.c_str(), RENAME_EXCHANGE) == 0) continue;
      fs::remove(to);
    }
    if (is_our_link(folder, name) || !fs::exists(fs::symlink_status(folder / name))) {
      fs::rename(current / name, folder / name);
    }
  }
  for (const char* side : {"old", "new"}) {
    for (const fs::path& name : movable_names(workspace / side, folder)) {
      if (is_our_link(folder, name)) remove_named(folder, name);
    }
  }
  fs::remove_all(workspace);
}

}  // namespace spinfinity
