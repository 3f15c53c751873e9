// The limits that a batch system or a container sets through Linux's control groups.
#pragma once

#include <cmath>
#include <filesystem>

namespace spinfinity {

struct GroupLimits {
  double bytes = HUGE_VAL;
  /// A quota of processor time, so it may be a fraction.
  double cores = HUGE_VAL;
};

/// The tightest limits among this process's groups and those above them, in versions 1 and 2.
/// `root` stands for "/".
GroupLimits read_group_limits(const std::filesystem::path& root);

/// The same for the real system, read once.
const GroupLimits& group_limits();

}  // namespace spinfinity
