// The exact solutions that go as a low power rho^p, where p is ell, ell - 1, ... down to 0 or 1/2.
#pragma once

#include "equations/spin_system.hpp"

namespace scattering {

using namespace spin;

class LowPower {
 public:
  /// p = ell - below.
  LowPower(const Mode& mode, int below) : mode_(mode), below_(below) {}

  [[nodiscard]] Expr p() const { return mode_.ell() - below_; }
  /// The sign that relates the two ends of the cylinder.
  [[nodiscard]] int parity() const { return sign_of_power(below_); }

  /// In(p), a polynomial with no radiation at either end.
  [[nodiscard]] Expr silent(int n, Expr tau, Expr rho) const {
    return pow(rho, p()) * precisely(sum(n, 1 - tau, false));
  }

  /// In'(p), scaled so that its first field is rho^p on past null infinity. Its last field is 0 on
  /// future null infinity.
  [[nodiscard]] Expr incoming(int n, Expr tau, Expr rho) const {
    const Expr delta = 1 - tau;
    const Expr nu = parity() * pow(Expr(2), lowest()) * factorial(lowest() + mode_.last - 1) *
                    factorial(below_) / factorial(mode_.excess + mode_.last);
    const Expr weight = pow(rho, p()) / nu;
    return precisely(weight * sum(n, delta, false) * log(rho * delta) +
                     weight * sum(n, delta, true));
  }

  /// Its mirror image in time.
  [[nodiscard]] Expr outgoing(int n, Expr tau, Expr rho) const {
    return incoming(mode_.last - n, -tau, rho);
  }

 private:
  /// p - s
  [[nodiscard]] int lowest() const { return mode_.excess - below_; }

  /// The derivative of binomial(x, k) by x, at a whole x.
  static Expr slope_of_binomial(int x, int k) {
    if (k > x) return sign_of_power(k - x - 1) * factorial(x) * factorial(k - x - 1) / factorial(k);
    Expr harmonic = 0;
    for (int j = x - k + 1; j <= x; ++j) harmonic += Expr(1) / j;
    return binomial(x, k) * harmonic;
  }

  /// In(p) / rho^p, or what the derivative by p of its binomials adds.
  [[nodiscard]] Expr sum(int n, Expr delta, bool differentiated) const {
    const int top = mode_.excess + mode_.last;
    const int upper = top + lowest();
    Expr total = 0;
    for (int j = n; j <= top; ++j) {
      if (!differentiated && top - j > upper) continue;
      const Expr factor =
          differentiated ? slope_of_binomial(upper, top - j) : binomial(upper, top - j);
      total += sign_of_power(j - n) * factorial(j) / (factorial(j - n) * pow(Expr(2), j)) * factor *
               binomial(mode_.excess + j, j) * pow(delta, lowest() + j);
    }
    for (int k = 0; k < n; ++k) total = total / mode_.mu(k);
    return total;
  }

  Mode mode_;
  int below_;
};

}  // namespace scattering
