// The wave on the cylinder, which obeys Legendre's equation on both backgrounds.
#pragma once

#include <spinfinity/equation.hpp>

#include <cmath>

namespace conformal {

using namespace spinfinity::sdk;

/// Time as it runs toward null infinity, which for the past is -tau.
struct Forward {
  Coordinate tau;
  int direction;

  [[nodiscard]] Expr time() const { return direction * tau; }
  [[nodiscard]] Expr rate(Expr of) const { return direction * tau.derivative()(of); }
  [[nodiscard]] Expr at_start(Expr of) const { return substitute(of, tau, tau.start.value); }
};

inline Expr legendre(int degree, Expr x) { return jacobi(degree, 0, 0, x); }

/// a P - 2 K Q, in Legendre's two functions, which goes as K ln(1 - x).
struct OnCylinder {
  int ell;
  Expr a, k;

  /// Without that logarithm.
  [[nodiscard]] Expr finite_part(Expr x) const {
    Expr sum = 0;
    for (int j = 1; j <= ell; ++j) sum += legendre(j - 1, x) * legendre(ell - j, x) / j;
    const Expr p = legendre(ell, x);
    return a * p + k * (2 * sum - p * log(1 + x) + (ell == 0 ? 0 : p - 1) * log(1 - x));
  }
  [[nodiscard]] Expr operator()(Expr x) const { return finite_part(x) + k * log(1 - x); }
};

/// The Wronskian of a solution with data, or 0 if its terms cancel to the digits of the run.
inline Expr wronskian(const Forward& forward, Expr solution, Expr value, Expr rate) {
  const Expr first = forward.at_start(forward.rate(solution)) * value;
  const Expr second = forward.at_start(solution) * rate;
  const double size = (abs(first) + abs(second)).approximate();
  const bool cancels =
      abs(precisely(first - second)).approximate() <= size * std::pow(10.0, -target_digits() - 3);
  return cancels ? 0 : first - second;
}

inline OnCylinder from_data(int ell, const Forward& forward, Expr value, Expr rate) {
  const Expr x = forward.time();
  const Expr weight = forward.at_start(1 - x * x);
  const Expr q = OnCylinder{ell, 0, 1}(x) / -2;
  return {ell, weight * wronskian(forward, q, value, rate),
          weight / 2 * wronskian(forward, legendre(ell, x), value, rate)};
}

/// The least p for which the solution may hold (rho (1 - x))^p ln(1 - x), from the power series of
/// the data; their length, if it is no less.
inline std::size_t order_of_logarithm(int ell, bool flat, const Forward& forward,
                                      const std::vector<Expr>& values,
                                      const std::vector<Expr>& rates) {
  const Expr x = forward.time();
  Expr derivative = legendre(ell, x);
  for (std::size_t p = 0; p < values.size(); ++p, derivative = forward.rate(derivative)) {
    // This is regular at that power. Schwarzschild's rho is Minkowski's rho (1 + x).
    const Expr regular = pow(flat ? 1 - x * x : 1 - x, p) * derivative;
    if (!wronskian(forward, regular, values[p], rates[p]).is_zero()) return p;
    // The mass mixes each power into the next, through a term that is absent at ell = 0.
    if (!flat && !(values[p].is_zero() && rates[p].is_zero())) return p + (p + ell == 0 ? 2 : 1);
  }
  return values.size();
}

}  // namespace conformal
