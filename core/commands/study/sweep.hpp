// Runs the variants of a file on all threads, and keeps each result as soon as it exists.
#pragma once

#include <filesystem>

#include "commands/study/shard.hpp"
#include "commands/study/variation.hpp"
#include "engine/run/engine.hpp"

namespace spinfinity {

struct SweepOptions {
  /// The threads work on different runs.
  RunOptions run{};
  /// Where results are kept and resumed from. If it is empty, nothing is kept.
  std::filesystem::path folder{};
  /// Replace a result that is not this sweep's.
  bool force = false;
  Shard shard{};
  /// Reuse no run.
  bool restart = false;
  /// Newton's method starts from the latest run that succeeded, along the key that changes fastest.
  /// Such runs depend on each other, so they all stay in one shard.
  bool follow = false;
};

/// Receives the entries of "runs", in order.
using RunReceiver = std::function<void(const Value& run)>;

/// The tree that `sweep --json` prints. It prints nothing. A run that fails is recorded in "runs",
/// and "exit_status" is the status of the first that did.
Value sweep(const RunFile& file, const std::vector<Variation>& variations, Registry& registry,
            const SweepOptions& options = {});

/// The same in flat memory: once all are done, the runs go to `receive`, and the tree lacks them.
Value sweep(const RunFile& file, const std::vector<Variation>& variations, Registry& registry,
            const SweepOptions& options, const RunReceiver& receive);

/// A folder under ./results that only this sweep has, so that it resumes without being named.
std::filesystem::path default_sweep_folder(const RunFile& file,
                                           const std::vector<Variation>& variations);

}  // namespace spinfinity
