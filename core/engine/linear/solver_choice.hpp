// Chooses a solver plugin for an operator.
#pragma once

#include "foundation/support/memory.hpp"
#include "input/registry/choice.hpp"

namespace spinfinity {

/// Whether a solver's table leaves the choice to the engine.
bool is_automatic(const Value& table);

struct SolverRequest {
  /// A plugin's table; the plugin may be "auto".
  Value table;
  /// For the engine's own solves: take what "auto" takes, and `table` only if it finds nothing.
  bool prefer_automatic = false;
  /// Solvers that "auto" has seen fail on this problem.
  std::vector<std::string> failed{};
};

/// About what it takes to load another library and its dependencies.
inline constexpr double loading_seconds = 2e-3;

struct Offer {
  Choice choice;
  spf_cost cost;
};

/// The solver to use. `host_bytes` is what the engine needs beside it; the sum must fit in memory.
/// `rival` is the seconds that some other way would take.
Offer choose_solver(const SolverRequest& request, const spf_operator* op, Registry& registry,
                    double host_bytes, double rival);

}  // namespace spinfinity
