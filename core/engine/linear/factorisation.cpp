#include "engine/linear/factorisation.hpp"

#include "foundation/numeric/real.hpp"
#include "input/registry/plugin_call.hpp"

namespace spinfinity {

void call_solver(Choice& solver,
                 const std::function<spf_status(const spf_host*, spf_context*)>& entry) {
  Graph graph;
  Scope scope(graph);
  PluginCall(solver, graph, scope).invoke(entry);
}

void require_finite(const double* values, std::size_t count, const std::string& solver) {
  if (std::isfinite(largest(values, count))) return;
  throw Error(
      Status::numerical,
      solver + ": the solution is not finite; the system is singular, or its solution overflows");
}

PluginFactorisation::PluginFactorisation(Choice solver, const spf_operator* op,
                                         const Monitor& monitor)
    : solver_(std::move(solver)), op_(op), monitor_(monitor) {
  call([&](const spf_host* host, spf_context* context) {
    return solver_.plugin->table->solver->factor(host, context, op, &handle_);
  });
}

PluginFactorisation::~PluginFactorisation() { solver_.plugin->table->solver->release(handle_); }

void PluginFactorisation::call(
    const std::function<spf_status(const spf_host*, spf_context*)>& entry) {
  try {
    call_solver(solver_, entry);
  } catch (const Error&) {
    monitor_.poll();  // A solver that was interrupted has only a general status to say so.
    throw;
  }
}

spf_solve_report PluginFactorisation::solve(double* vectors, std::size_t count, double enough) {
  spf_solve_report report{sizeof(spf_solve_report), 1, 0, enough};
  call([&](const spf_host* host, spf_context* context) {
    return solver_.plugin->table->solver->solve(host, context, handle_, vectors, count, &report);
  });
  require_finite(vectors, count * op_->unknown_count, name());
  return report;
}

}  // namespace spinfinity
