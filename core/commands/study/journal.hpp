// The results of a sweep as they arrive: one line of JSON for each run, in one file for each shard.
// Lines are only appended, so a kill or a full disk can spoil no more than the last.
#pragma once

#include <filesystem>
#include <fstream>
#include <functional>
#include <list>
#include <mutex>

#include "commands/study/shard.hpp"
#include "foundation/support/value.hpp"
#include "output/results/files.hpp"
#include "output/results/lock_file.hpp"

namespace spinfinity {

/// Where the sweep in `folder` keeps its journals.
std::filesystem::path journal_folder(const std::filesystem::path& folder);

/// Whether a process is at work on that shard.
bool is_running(const std::filesystem::path& folder, Shard shard);

class Journal {
 public:
  struct Place {
    std::uint64_t offset = 0;
    std::uint32_t file = 0;
    /// 0 is no place.
    std::uint32_t length = 0;
  };

  /// Kept in a subfolder of `folder`, or in memory if that is empty. Refuses a shard that is
  /// running already, and a whole sweep while any shard is. `restart` forgets the earlier lines:
  /// those of this shard, or for a whole sweep all.
  Journal(const std::filesystem::path& folder, Shard shard, bool restart);
  /// Leaves nothing behind if nothing is worth resuming.
  ~Journal();
  Journal(const Journal&) = delete;
  Journal& operator=(const Journal&) = delete;

  /// Visits the earlier lines of every shard, with their keys as text.
  void scan(const std::function<void(std::string_view key, Place place)>& visit) const;
  /// The record is a table. Several threads may call it.
  Place append(const std::string& key, const Value& record, bool worth_resuming);
  /// The record; null if the line is spoilt.
  [[nodiscard]] Value read(Place place) const;

 private:
  void lock(const std::filesystem::path& file);
  void open_own_file();

  /// This process's own file first.
  std::vector<std::filesystem::path> files_;
  std::list<LockFile> locks_;
  std::mutex mutex_;
  std::ofstream own_;
  std::string memory_;
  std::uint64_t size_ = 0;
  bool worth_keeping_ = false;
};

}  // namespace spinfinity
