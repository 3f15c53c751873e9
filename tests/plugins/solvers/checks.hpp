// Known solutions for any model.
#pragma once

#include <cmath>

#include "harness/catch.hpp"
#include "plugins/solvers/equations.hpp"
#include "plugins/solvers/loaded_solver.hpp"

namespace spinfinity::test {

inline std::string any_solver() { return GENERATE("lu", "tensor", "bicgstab-sdirk"); }

/// The largest difference, or infinity if one is not a number.
inline double distance(const std::vector<double>& a, const std::vector<double>& b) {
  REQUIRE(a.size() == b.size());
  double largest = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    largest = std::max(largest, std::isnan(a[i] - b[i]) ? HUGE_VAL : std::abs(a[i] - b[i]));
  }
  return largest;
}

struct Known {
  std::vector<double> solutions, right_sides;

  Known(Model& model, int count) {
    for (int seed = 0; seed < count; ++seed) {
      const std::vector<double> x = model.smooth_vector(seed);
      const std::vector<double> b = model.apply(x);
      solutions.insert(solutions.end(), x.begin(), x.end());
      right_sides.insert(right_sides.end(), b.begin(), b.end());
    }
  }
};

/// The error with which a solver recovers `count` known solutions of order one.
inline double recovery_error(const std::string& name, Model model, int count = 1) {
  LoadedSolver solver(name);
  const spf_operator& op = model.table();
  solver.accepts(op);
  solver.factor(op);
  Known known(model, count);
  solver.solve(known.right_sides);
  return distance(known.right_sides, known.solutions);
}

inline auto stops(spf_status status, const std::string& words) {
  return Catch::Predicate<LoadedSolver::Stopped>(
      [=](const LoadedSolver::Stopped& stopped) {
        return stopped.status == status &&
               std::string(stopped.what()).find(words) != std::string::npos;
      },
      "has status " + std::to_string(status) + " and says '" + words + "'");
}

}  // namespace spinfinity::test
