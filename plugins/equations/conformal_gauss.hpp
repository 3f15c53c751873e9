// Schwarzschild's space-time from Friedrich's conformal field equations, in the conformal Gauss
// gauge. docs/einstein.md has the equations in this notation.
#pragma once

#include <spinfinity/equation.hpp>

#include <cmath>

namespace gauss {

using namespace spinfinity::sdk;

inline const Option mass_option{
    .name = "m", .type = Type::real, .help = "the mass", .fallback = "1", .minimum = 0};

struct Background {
  Coordinate tau, rho;
  Expr m, w;
  /// The conformal factor is scale (1 - tau^2).
  Expr scale, theta;
  /// The frame, the connection, the Schouten tensor and the rescaled Weyl scalar.
  Expr a{}, c{}, e{}, f{}, chi1{}, chi2{}, l0{}, l1{}, l2{}, phi{};

  /// The derivative along the frame's radial vector.
  [[nodiscard]] Expr radial(Expr of) const {
    return a * tau.derivative()(of) + c * rho * rho.derivative()(of);
  }
  /// That of ln(scale), by which the gauge's constraints go.
  [[nodiscard]] Expr slope_of_scale() const { return c * (3 - 2 * w); }
};

inline Background coordinates_of(Problem& problem) {
  problem.suggest("time.start", "0");
  problem.suggest("time.end", "1");
  problem.suggest("space.start", "0");
  problem.suggest("space.end", "0.2");
  const Coordinate tau = problem.time("tau");
  const Coordinate rho = problem.space("rho");
  const Expr m = mass_option.value().formula();
  if (tau.start.value.approximate() != 0)
    problem.refuse("time.start", "the data are those of the time-symmetric slice, so expected 0");
  if (std::abs(tau.end.value.approximate()) > 1)
    problem.refuse("time.end",
                   "null infinity is at tau = 1 and -1, so expected a time between them");
  if (rho.start.value.approximate() < 0)
    problem.refuse("space.start", "the cylinder is at rho = 0, so expected 0 or more");
  if (!(3 * (m * rho.end.value).approximate() < 2 - 1e-15)) {
    problem.refuse(
        "space.end",
        "from m rho = 2/3 on, the gauge's curves fall into the black hole and never reach "
        "null infinity, so expected less than 2/(3 m)");
  }
  const Expr w = 1 / (1 - m * rho / 2);
  const Expr scale = rho * pow(1 - m * rho / 2, 2);
  return {tau, rho, m, w, scale, scale * (1 - tau * tau)};
}

/// Declares the fields, with their data and their evolution.
inline Background evolve(Problem& problem, bool is_hidden) {
  Background b = coordinates_of(problem);
  const auto field = [&](const char* name, Expr data) {
    const Expr unknown = is_hidden ? problem.hidden_field(name) : problem.field(name);
    problem.initial(unknown, data);
    return unknown;
  };
  b.a = field("a", 0);
  b.c = field("c", 1);
  b.e = field("e", b.w);
  b.f = field("f", 2 * b.w - 1);
  b.chi1 = field("chi1", 0);
  b.chi2 = field("chi2", 0);
  const Expr excess = b.m * b.rho * b.w;  // 2 (w - 1), without the cancellation
  b.l0 = field("L0", 0);
  b.l1 = field("L1", 2 * excess);
  b.l2 = field("L2", -excess);
  b.phi = field("phi", -b.m * pow(b.w, 3));

  const auto dt = b.tau.derivative();
  const Expr rate_of_theta = -2 * b.scale * b.tau;
  problem.equation(dt(b.a) + b.chi1 * b.a + b.f);
  problem.equation(dt(b.c) + b.chi1 * b.c);
  problem.equation(dt(b.e) + b.chi2 * b.e);
  problem.equation(dt(b.f) + b.chi1 * b.f - b.l0);
  problem.equation(dt(b.chi1) + b.chi1 * b.chi1 - b.l1 + 2 * b.theta * b.phi);
  problem.equation(dt(b.chi2) + b.chi2 * b.chi2 - b.l2 - b.theta * b.phi);
  problem.equation(dt(b.l0) + b.chi1 * b.l0 + 4 * b.scale * b.phi);
  problem.equation(dt(b.l1) + b.chi1 * b.l1 + 2 * rate_of_theta * b.phi);
  problem.equation(dt(b.l2) + b.chi2 * b.l2 - rate_of_theta * b.phi);
  problem.equation(dt(b.phi) + 3 * b.chi2 * b.phi);
  problem.boundary_counts(0, 0);
  return b;
}

}  // namespace gauss
