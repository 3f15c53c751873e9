// Q0 x P0 + Q1 x P1, where the Q act on time. In their Schur form each pair of nodes in time is one
// complex system P0 + lambda P1, and these are solved from the last to the first.
#pragma once

#include <complex>

#include "solvers/shared/schur_form.hpp"

namespace spinfinity::solvers {

struct TimeModes {
  struct Mode {
    std::complex<double> lambda;
    /// Whether P1 x is taken from the mode's equation, which is cheaper than applying P1.
    bool is_by_equation;
  };

  TimeModes() = default;
  /// `is_by_equation` is set where |lambda| exceeds `least_eigenvalue` times the triangle's largest
  /// entry.
  TimeModes(const SchurForm& form, double least_eigenvalue);

  std::vector<Mode> modes;
  /// With two rows for each mode: its real and its imaginary part.
  std::vector<double> forward, backward, triangle;
};

}  // namespace spinfinity::solvers
