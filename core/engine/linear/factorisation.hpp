#pragma once

#include <functional>

#include "foundation/support/monitor.hpp"
#include "input/registry/choice.hpp"

namespace spinfinity {

/// A square operator that is ready to be solved with.
template <class Real>
class Factorisation {
 public:
  virtual ~Factorisation() = default;

  /// Overwrites `count` right-hand sides with their solutions, which are finite. An iteration may
  /// stop at the relative error `enough`.
  virtual spf_solve_report solve(Real* vectors, std::size_t count, double enough) = 0;
  /// The solver's, for messages.
  [[nodiscard]] virtual const std::string& name() const = 0;
};

/// A solver plugin's.
class PluginFactorisation final : public Factorisation<double> {
 public:
  /// The operator must outlive it.
  PluginFactorisation(Choice solver, const spf_operator* op, const Monitor& monitor);
  ~PluginFactorisation() override;
  PluginFactorisation(const PluginFactorisation&) = delete;
  PluginFactorisation& operator=(const PluginFactorisation&) = delete;

  spf_solve_report solve(double* vectors, std::size_t count, double enough) override;
  [[nodiscard]] const std::string& name() const override { return solver_.name(); }

 private:
  void call(const std::function<spf_status(const spf_host*, spf_context*)>& entry);

  Choice solver_;
  const spf_operator* op_;
  const Monitor& monitor_;
  void* handle_ = nullptr;
};

/// Runs `entry`, which calls the solver, and throws the first error of either side.
void call_solver(Choice& solver,
                 const std::function<spf_status(const spf_host*, spf_context*)>& entry);

/// Throws the numerical failure of a solution that is not finite.
void require_finite(const double* values, std::size_t count, const std::string& solver);

}  // namespace spinfinity
