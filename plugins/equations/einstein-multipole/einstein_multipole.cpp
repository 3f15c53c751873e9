// Teukolsky's equation in first-order form, on the background of conformal-einstein, which is
// solved along with it.
#include <algorithm>

#include "equations/conformal_gauss.hpp"

namespace {

using namespace gauss;

const Option spin_option{.name = "spin",
                         .type = Type::integer,
                         .help = "1 electromagnetic, 2 gravitational",
                         .fallback = "2",
                         .minimum = 1,
                         .maximum = 2};
const Option ell_option{.name = "ell",
                        .type = Type::integer,
                        .help = "the multipole, at least the spin",
                        .minimum = 1,
                        .maximum = 128};

void require_no_inflow(Problem& problem, const Background& b) {
  if (b.tau.end.value.approximate() < 0) {
    problem.refuse("time.end",
                   "expected a time after 0; for time-symmetric data the past is the mirror image");
  }
  if (b.rho.start.value.approximate() != 0)
    problem.refuse("space.start", "waves would enter there, so expected 0, the cylinder");
  Value map = problem.setting("space.map");
  if (map && map.is_table()) map = map["plugin"];
  const auto is_causal = [](const Value& entry) {
    return entry.is_text() && entry.text() == "causal";
  };
  if (map && !is_causal(map) && !(map.is_array() && std::ranges::any_of(map.items(), is_causal)))
    problem.refuse("space.map", "waves would enter at the outer edge, so expected 'causal'");
}

void describe(Problem& problem) {
  const long long s = spin_option.value().integer();
  const long long ell = ell_option.value().integer();
  if (ell < s) ell_option.value().refuse("expected at least the spin, " + std::to_string(s));
  problem.suggest("time.basis", "chebyshev-gauss");
  problem.suggest("space.map", "causal");
  const Expr u = problem.field("u");
  const Expr v = problem.field("v");
  const Background b = evolve(problem, true);
  require_no_inflow(problem, b);
  problem.parameter("w", b.w);
  problem.initial(u, problem.data("u"));
  problem.initial(v, problem.data("v"));

  const auto dt = b.tau.derivative();
  const auto outward = [&](Expr of) { return b.c * (b.rho * b.rho.derivative()(of) + ell * of); };
  // This is 1 + a by a constraint, in a form that keeps its digits where it vanishes.
  const Expr lapse = (1 + b.tau) * (b.f + b.slope_of_scale()) / 2 + b.a;
  problem.equation((1 - b.tau) * lapse * dt(u) + outward(u) +
                   (s * (b.chi1 - b.f) + b.chi2 + b.e - b.f) * u - b.e * v);
  const Expr potential =
      (ell + s) * (ell - s + 1) * b.e + 2 * (2 * s - 1) * (s - 1) * b.m * b.theta * b.e * b.e;
  problem.equation((1 - b.a) * dt(v) - outward(v) +
                   ((1 - s) * (b.f + b.chi1) + 2 * s * (b.chi2 - b.e + b.f)) * v + potential * u);
}

constexpr const char* example = R"toml(
equation = { plugin = "einstein-multipole", m = 1, spin = 2, ell = 2 }
data = { u = "w^6", v = "(1 + 3/w)*w^6" }
time = { end = 0.5 }
)toml";

}  // namespace

SPINFINITY_PLUGIN(
    equation_plugin<describe>({"einstein-multipole",
                               "1.0.0",
                               "A multipole of spin 1 or 2 on Schwarzschild, through the cylinder",
                               {mass_option, spin_option, ell_option},
                               example}))
