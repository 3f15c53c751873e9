// Gives each job of a Slurm array its share of a sweep. A job knows its own index, but not those of
// the others, which may have gaps. So the jobs take their shares in the sweep's folder.
#pragma once

#include <filesystem>

#include "commands/study/shard.hpp"

namespace spinfinity {

struct ArrayJob {
  /// Slurm's number for the whole array.
  std::size_t array = 0;
  std::size_t index = 0;
  /// The array's lowest and highest index, and how many it has.
  std::size_t first = 0, last = 0, count = 1;
  /// The processes that share this job.
  std::size_t processes = 1;
};

/// An index that was submitted again, alone, gets the share that it had if the rest of its array is
/// still running. Otherwise it gets the whole sweep, of which only the missing runs cost time.
Shard share_of(const ArrayJob& job, const std::filesystem::path& folder);

}  // namespace spinfinity
