// The engine's entry points: run file -> model -> system -> expansion -> solution. Nothing here
// writes a file.
#pragma once

#include "engine/solution/result.hpp"
#include "foundation/support/monitor.hpp"
#include "input/registry/registry.hpp"
#include "input/settings/run_file.hpp"

namespace spinfinity {

struct RunOptions {
  unsigned threads = 1;
  Monitor monitor{};
  /// If set, Newton's method starts from it, and not from the run file's [guess].
  std::shared_ptr<const Solution> guess{};
};

/// Solves one problem. Any failure is an Error, whose status is the command's. Warnings are in the
/// summary's "warnings", and are not logged. Several threads may call it at once.
Result run(const RunFile& file, Registry& registry, const RunOptions& options = {});

/// The same in two steps, so that a caller who needs only values can skip the diagnostics.
class Run {
 public:
  /// Solves. The registry must outlive it.
  Run(const RunFile& file, Registry& registry, const RunOptions& options);
  ~Run();
  Run(const Run&) = delete;
  Run& operator=(const Run&) = delete;

  /// It is the result's, but has no `merged` part before that is asked for.
  [[nodiscard]] const Solution& solution() const;
  [[nodiscard]] const Value& warnings() const;
  /// The first call works out the summary, the settings and the diagnostics.
  Result& result(const Monitor& monitor);

  class Stages;

 private:
  std::unique_ptr<Stages> stages_;
};

struct Plan {
  /// Resolved as far as they can be without solving.
  Value settings;
  /// "plugins", "resolution", "unknowns" and "memory_bytes"; where the engine chooses the
  /// resolution, of its first guess.
  Value summary;
  std::vector<Plugin> plugins{};
  std::vector<TableCopy> tables{};
};

/// Validates the file and the plugin combination, and solves nothing.
Plan check(const RunFile& file, Registry& registry);

/// Asks the plugins of a stored run for the functions that they compute.
std::vector<std::shared_ptr<const Callback>> callbacks_of(const RunFile& stored,
                                                          Registry& registry);

}  // namespace spinfinity
