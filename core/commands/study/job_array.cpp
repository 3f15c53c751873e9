#include "commands/study/job_array.hpp"

#include <algorithm>
#include <cmath>
#include <random>

#include "commands/study/journal.hpp"

namespace spinfinity {
namespace {

namespace fs = std::filesystem;

// That the job with index 7 has the share 2/5 is kept as the file arrays/ARRAY/2-of-5/7.
fs::path arrays_in(const fs::path& folder) { return journal_folder(folder) / "arrays"; }

// A folder cannot be renamed over one that holds a file, so only one job can take a share.
bool take_share(const fs::path& share, const std::string& index) {
  if (!fs::exists(share)) {
    const fs::path offer =
        share.parent_path() / ("offer-" + std::to_string(std::random_device()()));
    std::error_code failure;
    fs::create_directories(offer, failure);
    if (failure) fail_on_file("create the folder", offer, failure.value());
    write_file(offer / index, "");
    fs::rename(offer, share, failure);
    if (failure) fs::remove_all(offer);
  }
  return fs::exists(share / index);
}

Shard free_share(const ArrayJob& job, const fs::path& folder) {
  const fs::path array = arrays_in(folder) / std::to_string(job.array);
  // If the indices are evenly spaced, each job gets the share that it tries first.
  const double fraction = static_cast<double>(job.index - job.first) /
                          static_cast<double>(std::max<std::size_t>(job.last - job.first, 1));
  const std::size_t nearest = std::lround(fraction * static_cast<double>(job.count - 1));
  for (std::size_t tried = 0; tried < job.count; ++tried) {
    const Shard share{(nearest + tried) % job.count, job.count};
    if (take_share(array / share.name(), std::to_string(job.index))) return share;
  }
  return {nearest, job.count};
}

bool others_are_running(const ArrayJob& job, Shard share, const fs::path& folder) {
  const std::size_t count = share.count * job.processes;
  for (std::size_t index = 0; index < count; ++index) {
    if (index / job.processes != share.index && is_running(folder, {index, count})) return true;
  }
  return false;
}

Shard earlier_share(const ArrayJob& job, const fs::path& folder) {
  std::error_code no_arrays;
  for (const fs::path& array : fs::directory_iterator(arrays_in(folder), no_arrays)) {
    for (const fs::path& taken : fs::directory_iterator(array, no_arrays)) {
      const std::optional<Shard> share = shard_in(taken.filename().string(), "-of-");
      if (share && fs::exists(taken / std::to_string(job.index)) &&
          others_are_running(job, *share, folder))
        return *share;
    }
  }
  return {};
}

}  // namespace

Shard share_of(const ArrayJob& job, const fs::path& folder) {
  return job.count > 1 ? free_share(job, folder) : earlier_share(job, folder);
}

}  // namespace spinfinity
