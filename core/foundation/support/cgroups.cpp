#include "foundation/support/cgroups.hpp"

#include <algorithm>
#include <fstream>
#include <set>

#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

namespace fs = std::filesystem;

/// The group `top` and those below it appear as the folder `place`.
struct Mount {
  fs::path top, place;
  /// Those of version 1. Version 2 has one tree for all, and lists none.
  std::vector<std::string> controllers;
};

std::vector<Mount> group_mounts(const fs::path& root) {
  // Some sandboxes list no mounts, but have the groups in the usual places.
  std::vector<Mount> mounts{{"/", "/sys/fs/cgroup", {""}},
                            {"/", "/sys/fs/cgroup/memory", {"memory"}},
                            {"/", "/sys/fs/cgroup/cpu", {"cpu"}}};
  std::ifstream table(root / "proc/self/mountinfo");
  for (std::string line; std::getline(table, line);) {
    const bool is_version_2 = line.find(" - cgroup2 ") != std::string::npos;
    if (!is_version_2 && line.find(" - cgroup ") == std::string::npos) continue;
    const std::vector<std::string> words = split(line, ' ');
    if (words.size() > 4)
      mounts.push_back({words[3], words[4], split(is_version_2 ? "" : words.back(), ',')});
  }
  return mounts;
}

// No limit is written as "max" or as -1.
double limit_in(std::istream& file) {
  double number = 0;
  return file >> number && number > 0 ? number : HUGE_VAL;
}

double limit_in(const fs::path& path) {
  std::ifstream file(path);
  return limit_in(file);
}

void tighten(GroupLimits& limits, const fs::path& group) {
  limits.bytes = std::min(
      {limits.bytes, limit_in(group / "memory.max"), limit_in(group / "memory.limit_in_bytes")});
  std::ifstream quota_and_period(group / "cpu.max");
  double quota = limit_in(quota_and_period);
  double period = limit_in(quota_and_period);
  if (std::isinf(quota)) {
    quota = limit_in(group / "cpu.cfs_quota_us");
    period = limit_in(group / "cpu.cfs_period_us");
  }
  if (std::isfinite(period)) limits.cores = std::min(limits.cores, quota / period);
}

void add_with_parents(const fs::path& group, const Mount& mount, const fs::path& root,
                      std::set<fs::path>& folders) {
  fs::path folder = root / mount.place.relative_path();
  folders.insert(folder);
  for (const fs::path& level : group.lexically_relative(mount.top)) {
    if (level == ".." || level == ".") return;
    folders.insert(folder /= level);
  }
}

}  // namespace

GroupLimits read_group_limits(const fs::path& root) {
  const std::vector<Mount> mounts = group_mounts(root);
  std::set<fs::path> folders;
  std::ifstream memberships(root / "proc/self/cgroup");
  // Each line is NUMBER:CONTROLLERS:GROUP.
  for (std::string number, controllers, group; std::getline(memberships, number, ':') &&
                                               std::getline(memberships, controllers, ':') &&
                                               std::getline(memberships, group);) {
    for (const std::string& controller : split(controllers, ',')) {
      if (!controller.empty() && controller != "memory" && controller != "cpu") continue;
      for (const Mount& mount : mounts) {
        if (std::ranges::count(mount.controllers, controller) > 0)
          add_with_parents(group, mount, root, folders);
      }
    }
  }
  GroupLimits limits;
  for (const fs::path& folder : folders) tighten(limits, folder);
  return limits;
}

const GroupLimits& group_limits() {
  static const GroupLimits limits = read_group_limits("/");
  return limits;
}

}  // namespace spinfinity
