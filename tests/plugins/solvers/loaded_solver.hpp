// A host that offers a solver plugin nothing but the ABI.
#pragma once

#include <spinfinity/abi.h>

#include <cstdint>
#include <map>
#include <stdexcept>
#include <string>
#include <vector>

namespace spinfinity::test {

/// A solver plugin of this build. Its calls throw Stopped where the plugin fails.
class LoadedSolver {
 public:
  struct Stopped : std::runtime_error {
    Stopped(spf_status code, const std::string& message) : runtime_error(message), status(code) {}
    spf_status status;
  };

  explicit LoadedSolver(const std::string& name, std::map<std::string, std::string> options = {});
  ~LoadedSolver();
  LoadedSolver(const LoadedSolver&) = delete;
  LoadedSolver& operator=(const LoadedSolver&) = delete;

  spf_cost accepts(const spf_operator& op);
  void factor(const spf_operator& op);
  spf_solve_report solve(std::vector<double>& vectors);

 private:
  void release();
  void check(spf_status status) const;
  spf_context* context();

  const spf_solver* solver_;
  std::map<std::string, std::string> options_;
  std::vector<double> numbers_;
  std::string message_;
  std::size_t unknowns_ = 0;
  void* factorisation_ = nullptr;
  spf_host host_{};
};

}  // namespace spinfinity::test
