// Chooses a solver plugin for an operator, and calls it.
#pragma once

#include "foundation/support/monitor.hpp"
#include "input/registry/plugin_call.hpp"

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

struct Offer {
  Choice choice;
  spf_cost cost;
};

/// The solver to use. `host_bytes` is what the engine needs beside it; the sum must fit in memory.
Offer choose_solver(const SolverRequest& request, const spf_operator* op, Registry& registry,
                    double host_bytes);

/// Throws, with what is needed, unless so much memory is there.
void require_memory(double bytes, const std::string& user, const std::string& advice);

class Factorisation {
 public:
  /// The operator must outlive it.
  Factorisation(Choice solver, const spf_operator* op, const Monitor& monitor);
  ~Factorisation();
  Factorisation(const Factorisation&) = delete;
  Factorisation& operator=(const Factorisation&) = delete;

  /// Overwrites `count` right-hand sides with their solutions, which are finite.
  spf_solve_report solve(double* vectors, std::size_t count);
  [[nodiscard]] const std::string& name() const { return solver_.name(); }

 private:
  void call(const std::function<spf_status(const spf_host*, spf_context*)>& entry);

  Choice solver_;
  const spf_operator* op_;
  const Monitor& monitor_;
  void* handle_ = nullptr;
};

}  // namespace spinfinity
