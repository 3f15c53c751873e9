// What the equations on hyperboloidal slices of a black hole share. The coordinate sigma runs from
// null infinity to the horizon, and tau is in units of 4M.
#pragma once

#include <spinfinity/equation.hpp>

#include <algorithm>
#include <cmath>

namespace black_hole {

using namespace spinfinity::sdk;

/// Returns the duration.
inline double require_future(Problem& problem, const Coordinate& tau) {
  const double duration = (tau.end.value - tau.start.value).approximate();
  if (duration < 0) {
    problem.refuse(
        "time.end",
        "hyperboloidal slices evolve only to the future, so expected a time after the start");
  }
  return duration;
}

/// `table` is that of sigma in the run file.
inline void describe_modes(Problem& problem, const Coordinate& sigma, const std::string& table) {
  problem.eigenvalue_property("frequency", imaginary_unit() * problem.eigenvalue() / 4);
  const bool is_whole = sigma.start.value.approximate() == 0 && sigma.end.value.approximate() == 1;
  // Overtones lie close to the branch cut on the negative axis, which an arc turns away.
  if (problem.is_spectrum() && is_whole && !problem.setting((table + ".domains").c_str()))
    problem.suggest((table + ".map").c_str(),
                    target_digits() > 16 ? R"({ plugin = "arc", bend = "2 + 2*i" })" : "arc");
}

inline void label_special_mode(Problem& problem, long long ell) {
  problem.eigenvalue_label("algebraically special", -(ell - 1) * ell * (ell + 1) * (ell + 2) / 3);
}

}  // namespace black_hole
