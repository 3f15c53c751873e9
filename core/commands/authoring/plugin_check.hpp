// Validates a library in a child process, so that a crash or a hang becomes a report.
#pragma once

#include <optional>

#include "engine/run/engine.hpp"

namespace spinfinity {

struct CheckRequest {
  std::filesystem::path library;
  /// Takes the place of the example that the library carries.
  std::optional<RunFile> example{};
  /// "KEY=VALUE" for the example.
  std::vector<std::string> assignments{};
  unsigned seconds = 60;
};

/// "path", "status" ("ok" or "failed"), and "checks": for each, "name", "message" and "status"
/// ("ok", "failed" or "skipped").
Value check_plugin(const CheckRequest& request, Registry& registry, const RunOptions& options);

}  // namespace spinfinity
