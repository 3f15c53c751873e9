// Perturbations of Schwarzschild on hyperboloidal slices: sigma = 2M/r runs from null infinity to
// the horizon, and tau is in units of 4M.
#include "equations/black_hole.hpp"

namespace {

using namespace black_hole;

const Option spin_option{.name = "spin",
                         .type = Type::integer,
                         .help = "0 scalar, 1 electromagnetic, 2 gravitational",
                         .fallback = "2",
                         .minimum = 0,
                         .maximum = 2};
const Option ell_option{.name = "ell",
                        .type = Type::integer,
                        .help = "the multipole, at least the spin",
                        .minimum = 0,
                        .maximum = 128};

const Option parity_option{
    .name = "parity",
    .type = Type::text,
    .help = "for spin 2: odd takes Regge and Wheeler's potential, even Zerilli's",
    .fallback = "odd",
    .choices = {"odd", "even"}};

Expr potential(long long spin, long long ell, Expr sigma) {
  if (spin < 2 || parity_option.value().text() == "odd")
    return ell * (ell + 1) + (1 - spin * spin) * sigma;
  const Expr b = (ell - 1) * (ell + 2);
  return (b * b * (b + 2 + 3 * sigma) + 9 * sigma * sigma * (b + sigma)) / pow(b + 3 * sigma, 2);
}

// With M = 1. The tortoise coordinate is r + 2 ln(r/2 - 1), and u and v are t less and plus that.
void offer_charts(Problem& problem, const Coordinate& tau, const Coordinate& sigma) {
  const auto to_u = [](Expr s) { return -4 * log(1 - s); };
  const auto to_v = [](Expr s) { return 4 / s - 4 * log(s); };
  const Expr time = problem.argument(0);
  const Expr at = 2 / problem.argument(1);
  problem.chart({"t", "r"}, {(time - (to_u(at) + to_v(at)) / 2) / 4, at});
  problem.chart({"u", "r"}, {(time - to_u(at)) / 4, at});
  problem.chart({"v", "r"}, {(time - to_v(at)) / 4, at});
  problem.chart({"u"}, {time / 4, 0});
  problem.chart({"v"}, {time / 4 - 1, 1});
  const Expr u = 4 * tau + to_u(sigma);
  const Expr v = 4 * tau + to_v(sigma);
  problem.offer("t", (u + v) / 2);
  problem.offer("r", 2 / sigma);
  problem.offer("u", u);
  problem.offer("v", v);

  // Penrose's diagram, on a scale that spreads out the time of the run.
  const Expr scale = 8 + tau.end.value - tau.start.value;
  const auto compact = [&](Expr null) { return atan((null - 4 * tau.start.value) / scale); };
  std::vector<Mark> marks;
  if (sigma.start.value.approximate() == 0) marks.push_back({"null infinity", 0, SPF_START});
  if (sigma.end.value.approximate() == 1) marks.push_back({"horizon", 0, SPF_END});
  problem.diagram(compact(v) - compact(u), compact(v) + compact(u), marks);
}

void describe(Problem& problem) {
  const long long spin = spin_option.value().integer();
  const long long ell = ell_option.value().integer();
  if (ell < spin) ell_option.value().refuse("expected at least the spin, " + std::to_string(spin));
  const Coordinate tau = problem.time("tau");
  const Coordinate sigma = problem.space("sigma");
  const double duration = require_future(problem, tau);

  // Equal slabs share one factorisation. Each holds about a third of a period of the ringing.
  const double slabs =
      std::min(std::ceil(duration * static_cast<double>(std::max(ell, 2LL)) / 3), 1e5);
  problem.suggest("time.slabs", std::to_string(std::lround(slabs)));
  problem.suggest("time.basis", "chebyshev-radau");
  problem.suggest("time.map", "identity");
  const auto digits = static_cast<double>(target_digits());
  problem.suggest("time.n",
                  std::to_string(static_cast<int>(digits < 12 ? 1.2 * digits + 4 : 1.6 * digits)));
  problem.suggest("space.basis", "chebyshev-lobatto");
  problem.suggest("space.map", "identity");
  // A late tail is not analytic at null infinity, so each digit costs more than the one before.
  problem.suggest("space.n",
                  std::to_string(static_cast<int>(
                      digits * (duration > 10 ? std::clamp(0.65 * digits, 3.0, 7.0) : 3))));

  const Expr psi = problem.field("psi");
  const Expr rate = problem.hidden_field("psi_tau");
  problem.initial(psi, problem.data("psi"));
  problem.initial(rate, problem.data("psi_tau"));
  const auto dt = tau.derivative();
  const auto ds = sigma.derivative();
  problem.equation(dt(psi) - rate);
  problem.equation(-(1 + sigma) * dt(rate) + ds(sigma * sigma * (1 - sigma) * ds(psi)) +
                   (1 - 2 * sigma * sigma) * ds(rate) - 2 * sigma * rate -
                   potential(spin, ell, sigma) * psi);
  describe_modes(problem, sigma, "space");
  if (spin == 2) label_special_mode(problem, ell);
  offer_charts(problem, tau, sigma);
}

constexpr const char* example = R"toml(
equation = { plugin = "regge-wheeler", spin = 2, ell = 2 }
data = { psi = "1 + sigma*(1 - sigma)", psi_tau = 0 }
)toml";

}  // namespace

SPINFINITY_PLUGIN(
    equation_plugin<describe>({"regge-wheeler",
                               "1.0.0",
                               "Black-hole perturbations, from null infinity to the horizon",
                               {spin_option, ell_option, parity_option},
                               example}))
