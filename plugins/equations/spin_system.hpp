// The massless field of spin s near the cylinder at spatial infinity, for one multipole ell.
// docs/equations.md has the equations in this notation.
#pragma once

#include <spinfinity/equation.hpp>

#include <cmath>

namespace spin {

using namespace spinfinity::sdk;

using Fields = std::vector<Expr>;
using Derivative = std::function<Expr(Expr)>;

inline constexpr int largest_ell = 128;

inline const Option ell_of_spin2{.name = "ell",
                                 .type = Type::integer,
                                 .help = "the multipole",
                                 .minimum = 2,
                                 .maximum = largest_ell};
inline const Option spin_option{.name = "spin",
                                .type = Type::real,
                                .help = "the field's spin: 1/2, 1, 3/2, ...",
                                .minimum = 0.5,
                                .maximum = 16};
inline const Option ell_of_any_spin{.name = "ell",
                                    .type = Type::real,
                                    .help = "the multipole: spin, spin + 1, ...",
                                    .minimum = 0.5,
                                    .maximum = largest_ell};

struct Mode {
  /// 2 s, which is the index of the last field.
  int last;
  /// ell - s, the power of delta in the leading logarithm.
  int excess;

  static Mode of_spin2() { return {4, static_cast<int>(ell_of_spin2.value().integer()) - 2}; }

  static Mode of_any_spin() {
    const double spin = spin_option.value().number();
    const double excess = ell_of_any_spin.value().number() - spin;
    if (2 * spin != std::round(2 * spin)) spin_option.value().refuse("expected a multiple of 1/2");
    if (excess < 0 || excess != std::round(excess)) {
      ell_of_any_spin.value().refuse("expected the spin plus a whole number, 0 or more");
    }
    return {static_cast<int>(2 * spin), static_cast<int>(excess)};
  }

  /// As a sub-problem's options.
  [[nodiscard]] std::vector<std::pair<std::string, std::string>> spin_and_ell() const {
    const auto halves = [](int count) {
      return std::to_string(count / 2) + (count % 2 == 0 ? "" : ".5");
    };
    return {{"spin", halves(last)}, {"ell", halves(last + 2 * excess)}};
  }

  [[nodiscard]] Expr s() const { return Expr(last) / 2; }
  [[nodiscard]] Expr ell() const { return s() + excess; }
  /// Couples the fields n and n + 1: sqrt((ell + s - n)(ell - s + n + 1)).
  [[nodiscard]] Expr mu(int n) const { return sqrt(Expr((excess + last - n) * (excess + n + 1))); }
};

inline Expr factorial(int n) { return call("gamma", n + 1); }
inline int sign_of_power(int exponent) { return exponent % 2 == 0 ? 1 : -1; }

inline Expr constant(Expr /*of*/) { return 0; }

/// The equations for u, where the field is rho^p u.
struct System {
  Mode mode;
  Expr p;
  Expr tau = 0;
  Derivative dt = constant;
  /// rho d/drho
  Derivative radial = constant;

  [[nodiscard]] Expr a(const Fields& u, int n) const {
    return (1 + tau) * dt(u[n + 1]) - radial(u[n + 1]) + mode.mu(n) * u[n] +
           (n + 1 - mode.s() - p) * u[n + 1];
  }
  [[nodiscard]] Expr b(const Fields& u, int n) const {
    return (1 - tau) * dt(u[n]) + radial(u[n]) - mode.mu(n) * u[n + 1] + (n - mode.s() + p) * u[n];
  }

  /// B0, then (A + B)/2, then the last A.
  [[nodiscard]] Expr evolution(const Fields& u, int n) const {
    if (n == 0) return b(u, 0);
    if (n == mode.last) return a(u, n - 1);
    return dt(u[n]) + mode.mu(n - 1) / 2 * u[n - 1] - mode.mu(n) / 2 * u[n + 1] +
           (n - mode.s()) * u[n];
  }

  /// (A - B)/2, for 0 < n < last.
  [[nodiscard]] Expr constraint(const Fields& u, int n) const {
    return tau * dt(u[n]) - radial(u[n]) - p * u[n] + mode.mu(n - 1) / 2 * u[n - 1] +
           mode.mu(n) / 2 * u[n + 1];
  }

  void state(Problem& problem, const Fields& u) const {
    for (int n = 0; n <= mode.last; ++n) problem.equation(evolution(u, n));
    for (int n = 1; n < mode.last; ++n) problem.constraint(constraint(u, n));
  }
};

/// Data are given at tau = 0, and the equations end at null infinity.
inline Coordinate time_from_zero(Problem& problem) {
  const Coordinate tau = problem.time("tau");
  if (tau.start.value.approximate() != 0)
    problem.refuse("time.start", "the data are given at tau = 0, so expected 0");
  if (std::abs(tau.end.value.approximate()) > 1) {
    problem.refuse("time.end",
                   "null infinity is at tau = -1 and 1, so expected a number from -1 to 1");
  }
  return tau;
}

/// Regularity at the cylinder takes the place of boundary conditions.
inline Coordinate space_from_cylinder(Problem& problem) {
  const Coordinate rho = problem.space("rho");
  if (rho.start.value.approximate() != 0) {
    problem.refuse("space.start", "the domain must reach the cylinder at rho = 0, so expected 0");
  }
  return rho;
}

inline Derivative radial_derivative(const Coordinate& rho) {
  return [rho, d = rho.derivative()](Expr of) { return rho * d(of); };
}

}  // namespace spin
