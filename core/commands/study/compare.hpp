// Runs the variants of a file, measures each against a reference, and ranks them.
#pragma once

#include <filesystem>

#include "commands/study/variation.hpp"
#include "engine/run/engine.hpp"

namespace spinfinity {

/// Every variant's samples stay in memory until its reference is solved.
inline constexpr std::size_t most_compared_runs = 1'000;

struct CompareOptions {
  RunOptions run{};
  /// How often each variant is timed; 0 chooses by how long it takes.
  unsigned repeats = 0;
};

/// The tree that `compare --json` prints. It writes and prints nothing. A variant that fails is
/// recorded in "runs", and "exit_status" is the status of the first that did.
Value compare(const RunFile& file, const std::vector<Variation>& variations, Registry& registry,
              const CompareOptions& options = {});

/// Writes compare.json, compare.csv and, unless the run file turned it off, the report, directly
/// into a folder that exists.
void write_comparison(const Value& comparison, const std::filesystem::path& folder);

}  // namespace spinfinity
