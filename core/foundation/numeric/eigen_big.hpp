// Lets Eigen's matrices hold Big, at the thread's precision.
#pragma once

#include <Eigen/Core>

#include "foundation/numeric/real.hpp"

// NOLINTBEGIN(readability-identifier-naming): Eigen's names.
template <>
struct Eigen::NumTraits<spinfinity::Big> : Eigen::GenericNumTraits<spinfinity::Big> {
  enum { IsSigned = 1, RequireInitialization = 1, ReadCost = 10, AddCost = 50, MulCost = 100 };

  static Real epsilon() { return ldexp(Real(1), 1 - digits()); }
  static Real dummy_precision() { return ldexp(epsilon(), 12); }
  static Real highest() { return Real::from(mpfr_set_si_2exp, 1L, mpfr_get_emax() - 1); }
  static Real lowest() { return -highest(); }
  static int digits() { return static_cast<int>(spinfinity::PrecisionScope::bits()); }
  static int digits10() { return (digits() - 1) * 301 / 1000; }
};
// NOLINTEND(readability-identifier-naming)
