// Runs a plugin's code in a child process, so that a crash or a hang can be reported.
#pragma once

#include "foundation/support/monitor.hpp"
#include "foundation/support/value.hpp"

namespace spinfinity {

using SendMessage = std::function<void(const Value&)>;

struct ChildOutcome {
  /// All that was sent, even if the child then failed.
  std::vector<Value> messages;
  /// Empty if the body returned; else what happened, as in "crashed (Segmentation fault)".
  std::string fault;
};

/// Forks, so call it only while the process has one thread. What the child prints goes to standard
/// error. It is killed after `seconds`.
ChildOutcome run_in_child(const std::function<void(const SendMessage&)>& body, unsigned seconds,
                          const Monitor& monitor);

}  // namespace spinfinity
