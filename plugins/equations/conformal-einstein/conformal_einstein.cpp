#include "equations/conformal_gauss.hpp"

namespace {

using namespace gauss;

void monitor_constraints(Problem& problem, const Background& b) {
  const Expr tau = b.tau;
  const Expr gap = 1 - tau * tau;
  const Expr k = b.slope_of_scale();
  problem.constraint(gap * (b.f + k) - 2 * (1 + tau * b.a));
  problem.constraint(gap * b.l0 - 2 * (b.a + b.chi1 + tau * k));
  problem.constraint(gap * b.l1 - 2 * (1 - tau * b.chi1 - k));
  problem.constraint(gap * b.l2 - 2 * (1 - tau * b.chi2 - b.e));
  problem.constraint(b.chi2 * b.chi2 - 2 * b.l2 + 2 * b.theta * b.phi);
  problem.constraint(b.chi1 * b.chi2 - b.l1 - b.l2 - b.theta * b.phi);
  problem.constraint(b.radial(b.e) - (b.f - b.e) * b.e);
  problem.constraint(b.radial(b.phi) - 3 * (b.f - b.e) * b.phi);
  problem.constraint(b.radial(b.chi2) - (b.chi1 - b.chi2) * b.e - b.f * b.chi2 + b.l0);
  problem.constraint(b.radial(b.l2) - (b.l1 - b.l2) * b.e - 2 * b.f * b.l2 + b.chi2 * b.l0 -
                     2 * b.scale * b.phi);
}

void describe(Problem& problem) {
  const Background b = evolve(problem, false);
  // The fields are singular at m rho = 2/3, and converge the faster the further that is.
  const double reach = 1.5 * (b.m * b.rho.end.value).approximate();
  const double digits = target_digits() + 1.5;
  problem.suggest("time.n", std::to_string(std::lround(digits * (0.8 + 2.1 * reach))));
  problem.suggest("space.n", std::to_string(std::lround(digits * (0.6 + 1.9 * reach))));
  monitor_constraints(problem, b);
  problem.output("mass", -b.phi / pow(b.e, 3));
  problem.output("radius", 1 / (b.e * b.theta));
}

constexpr const char* example = R"toml(
equation = { plugin = "conformal-einstein", m = 1 }
)toml";

}  // namespace

SPINFINITY_PLUGIN(equation_plugin<describe>(
    {"conformal-einstein",
     "1.0.0",
     "Schwarzschild from the conformal Einstein equations, through the cylinder",
     {mass_option},
     example}))
