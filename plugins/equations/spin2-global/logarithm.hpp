// The exact solution whose generating function is ln(1 + x^2)/2. It carries the logarithm that runs
// along null infinity. docs/null-infinity.md has the formula.
#pragma once

#include "equations/spin_system.hpp"

namespace global {

using namespace spin;

/// It is scaled so that r^(ell + 3) (Psi1 - Psi3) tends to 1 at t = 0, where Psi2 is 0.
class Logarithm {
 public:
  explicit Logarithm(int ell) : ell_(ell) {}

  /// Psi1 - Psi3 at t = 0, where r = cot(rho).
  [[nodiscard]] Expr odd_data(Expr rho) const {
    return pow(cos(rho), ell_ - 1) * pow(sin(rho), ell_ + 3);
  }

  /// The coefficient of delta^(ell - 2) ln(delta) in alpha0.
  [[nodiscard]] Expr strength() const {
    return ell_ * sqrt(Expr(ell_ - 1) / (ell_ + 2)) * binomial(2 * ell_, ell_) / pow(Expr(2), ell_);
  }

  /// r^power Psi_n. The sums cancel toward the axis.
  [[nodiscard]] Expr field(int n, int power, Expr tau, Expr rho) const {
    const int a = ell_ + 2 - n;
    const int b = ell_ - 2 + n;
    const Expr advanced = rho * (1 - tau);
    const Expr retarded = rho * (1 + tau);
    // 1/(2 r), in a form that is 0 and not 0/0 on the cylinder.
    const Expr y = 1 / (call("cot", advanced) + call("cot", retarded));
    Expr sum = 0;
    for (int j = 0; j <= a; ++j) {
      const Expr weight = sign_of_power(a) * binomial(a, j) * factorial(b + j);
      sum += times_derivative(weight * pow(y, n + j + 1 - power), a - j, advanced);
    }
    for (int j = 0; j <= b; ++j) {
      const Expr weight = -sign_of_power(a) * binomial(b, j) * factorial(a + j);
      sum += times_derivative(weight * pow(y, 5 - n + j - power), b - j, retarded);
    }
    const Expr size =
        2 * sign_of_power(ell_ + 1) * factorial(ell_ - 1) * sqrt(Expr(ell_) / (ell_ + 1));
    return precisely(sign_of_power(n) * sum /
                     (size * pow(Expr(2), ell_ - 2 + power) * sqrt(factorial(a) * factorial(b))));
  }

 private:
  /// A factor times that derivative of ln(1 + x^2)/2 at x = -cot(angle).
  static Expr times_derivative(Expr factor, int order, Expr angle) {
    if (order == 0) return -factor * log(sin(angle));
    return -factor * factorial(order - 1) * pow(sin(angle), order) * cos(order * angle);
  }

  int ell_;
};

}  // namespace global
