// Exact solutions of the spin-s system, from power series in many digits. No collocation here.
#pragma once

#include <functional>

#include "engine/run/engine.hpp"
#include "foundation/numeric/real.hpp"

namespace spinfinity::test {

/// The fields at one point.
using Fields = std::vector<Big>;

struct Mode {
  /// 2 s and ell - s.
  int last, excess;

  static Mode spin2(int ell) { return {4, ell - 2}; }
};

/// The coefficients of a free datum's power series in rho.
using Series = std::function<Big(int k)>;
/// cos(wavenumber rho), and exp(1 - rate rho).
Series cosine(const Big& wavenumber);
Series falling(const Big& rate);

// These work at the thread's precision, and lose up to 40 digits of it.

/// For |tau| < 1.
Fields exact_alpha(Mode mode, const Big& first, const Big& last, const Big& tau);
Big exact_log_strength(int ell, const Big& first, const Big& last);

class ExactBeta {
 public:
  ExactBeta(Mode mode, const Series& first, const Series& last, int terms = 70);
  Fields operator()(const Big& tau, const Big& rho) const;

 private:
  /// [power of rho][power of tau][field]
  std::vector<std::vector<Fields>> coefficients_;
};

/// The largest error of the first outputs over a spread of points, relative to the largest value.
/// `exact` takes the coordinates. Time stops at `last_fraction` of its interval.
double true_error(const Result& result, const std::function<Fields(const std::vector<Big>&)>& exact,
                  double last_fraction = 1);

/// Against the exact solution. Alpha is compared up to |tau| = 0.999.
double alpha_error(const Result& result, Mode mode, const Big& first, const Big& last);
double beta_error(const Result& result, const ExactBeta& exact);

/// The largest absolute difference from the run file's [exact] table, over a grid of points.
double distance_from_exact(const Result& result);

/// A number of the summary, with all its digits.
Big number_at(const Value& value);

}  // namespace spinfinity::test
