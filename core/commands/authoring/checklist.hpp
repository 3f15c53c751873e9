// The steps of `plugin check`, which all run in the child process.
#pragma once

#include <optional>

#include "commands/authoring/child_process.hpp"
#include "engine/run/engine.hpp"

namespace spinfinity {

/// Tells the parent of each step as it begins and ends, so that it knows which one crashed.
class Checklist {
 public:
  explicit Checklist(SendMessage send) : send_(std::move(send)) {}

  /// `body` returns what it measured, or throws. True if it returned.
  bool step(const std::string& name, const std::function<std::string()>& body) const;
  void skip(const std::string& name, const std::string& reason) const;

  /// A step throws it if it does not apply.
  struct Skipped : std::runtime_error {
    using std::runtime_error::runtime_error;
  };

 private:
  SendMessage send_;
};

/// Fails the step.
[[noreturn]] inline void reject(const std::string& reason) {
  throw Error(Status::broken_plugin, reason);
}

struct Candidate {
  Plugin plugin;
  /// A run file that uses it.
  std::optional<RunFile> example;
  /// Its table of options, as the example has it.
  Value choice;
  /// Finds the candidate by its name, and other plugins as a run would.
  Registry& registry;
  RunOptions options;
};

/// True if the plugin describes itself and its options correctly.
bool check_schema(const Plugin& plugin, const Checklist& list);
void check_basis(const Candidate& candidate, const Checklist& list);
void check_map(const Candidate& candidate, const Checklist& list);
void check_solver(const Candidate& candidate, const Checklist& list);
/// For an equation, this is the check that it is linear and square.
void check_example(const Candidate& candidate, const Checklist& list);

}  // namespace spinfinity
