// A mode of a particle on a circular orbit of Schwarzschild, with M = 1. docs/black-holes.md has
// the equations in this notation.
#pragma once

#include <spinfinity/equation.hpp>

#include <cmath>

namespace orbit {

using namespace spinfinity::sdk;

inline const Option spin_option{.name = "spin",
                                .type = Type::integer,
                                .help = "0 for a scalar charge, 2 for a mass",
                                .fallback = "2",
                                .minimum = 0,
                                .maximum = 2};
inline const Option radius_option{.name = "radius",
                                  .type = Type::real,
                                  .help = "that of the orbit, in units of M; above 3",
                                  .minimum = 3,
                                  .maximum = 1e12};
inline constexpr long long most_ell = 128;

/// Refuses what the options' bounds cannot.
inline void require_an_orbit() {
  if (spin_option.value().integer() == 1) spin_option.value().refuse("expected 0 or 2");
  if (!((radius_option.value().formula() - 3).approximate() > 0))
    radius_option.value().refuse("only light orbits at 3M, so expected more");
}

/// In double it serves for estimates, and as Expr for the equations. Callers pass pi as a Number.
template <class Number>
struct Mode {
  long long spin, ell, m;
  Number radius;

  [[nodiscard]] Number frequency() const { return m / (radius * sqrt(radius)); }
  [[nodiscard]] bool is_even() const { return (ell + m) % 2 == 0; }

  /// The harmonic on the equator, or for odd ell + m its slope there.
  [[nodiscard]] Number harmonic(Number pi) const {
    const long long odd = is_even() ? 0 : 1;
    Number square = (2 * ell + 1) * (is_even() ? 1 : (ell + m) * (ell - m)) / (4 * pi);
    for (const long long top : {ell + m - odd, ell - m - odd})
      square = square * double_factorial_ratio(top, pi);
    return ((ell + m + odd) / 2 % 2 == 0 ? 1 : -1) * sqrt(square);
  }

  /// Of the field on slices of constant t and of its slope by r, outside less inside.
  [[nodiscard]] std::pair<Number, Number> jumps(Number pi) const {
    const Number r = radius;
    const Number energy = (r - 2) / sqrt(r * (r - 3));
    if (spin == 0) return {0, is_even() ? -4 * pi * harmonic(pi) / (r * energy) : Number(0)};
    const long long h = ell * (ell + 1) / 2;
    const Number kappa = h * (h - 1);
    if (!is_even()) {
      const Number step = -8 * pi * harmonic(pi) / (kappa * sqrt(r - 3));
      return {step, -step / r};
    }
    const long long nu = h - m * m;
    const Number d = r * (r - 2);
    const Number c = 8 * pi * energy * harmonic(pi) / kappa;
    return {c * (1 + 3 * nu / (kappa * d)),
            -c * (h * r - 3 + nu * r / (r - 2) + 3 * nu / (kappa * r)) / d};
  }

  /// The modes m and -m together carry this times the square of the field at an end.
  [[nodiscard]] Number flux_factor(Number pi) const {
    const Number square = frequency() * frequency();
    if (spin == 0) return square / (2 * pi);
    const long long h = ell * (ell + 1) / 2;
    const Number kappa = h * (h - 1);
    return kappa * square / (8 * pi * (is_even() ? 1 + 9 * square / (kappa * kappa) : Number(1)));
  }

 private:
  // (n - 1)!!/n!!, for even n.
  static double double_factorial_ratio(long long n, double /*kind*/) {
    const auto half = static_cast<double>(n) / 2;
    return std::exp(std::lgamma(half + 0.5) - std::lgamma(half + 1) - std::lgamma(0.5));
  }
  static Expr double_factorial_ratio(long long n, Expr /*kind*/) {
    return binomial(n, n / 2) / pow(Expr(2), n);
  }
};

/// The potential, as a function of sigma = 2/r, with the term that the WKB method asks for.
inline double barrier(const Mode<double>& mode, double sigma) {
  const double half = static_cast<double>(mode.ell) + 0.5;
  return (1 - sigma) * sigma * sigma * (half * half + (mode.spin == 0 ? 1 : -3) * sigma) / 4;
}

/// Walks from the particle toward infinity (-1) or the horizon (1), in steps of a twentieth in
/// ln(sigma/(1 - sigma)). It calls go_on(sigma, the step in the tortoise coordinate) until that
/// fails.
template <class Visit>
void walk(const Mode<double>& mode, int direction, Visit go_on) {
  constexpr double step = 0.05;
  double odds = 2 / (mode.radius - 2);
  do {
    odds *= std::exp(direction * step);
  } while (go_on(odds / (1 + odds), 2 * step * (1 + odds) / odds));
}

}  // namespace orbit
