// Teukolsky's equation for one m on Kerr, in Macedo's minimal gauge. docs/black-holes.md has it in
// this notation.
#include "equations/black_hole.hpp"

namespace {

using namespace black_hole;

const Option spin_option{.name = "spin",
                         .type = Type::integer,
                         .help = "the spin weight; -2 has the outgoing gravitational waves",
                         .fallback = "-2",
                         .minimum = -2,
                         .maximum = 2};
const Option m_option{.name = "m",
                      .type = Type::integer,
                      .help = "the azimuthal number",
                      .minimum = -64,
                      .maximum = 64};
const Option a_option{.name = "a",
                      .type = Type::real,
                      .help = "the hole's spin, in units of its mass",
                      .minimum = -1,
                      .maximum = 1};
const Option ell_option{.name = "ell",
                        .type = Type::integer,
                        .help = "for a spectrum: the one family of modes to list",
                        .optional = true,
                        .minimum = 0,
                        .maximum = 64};

void suggest_grids(Problem& problem, double duration, long long s, long long m) {
  const auto suggest = [&](const char* key, double value) {
    problem.suggest(key, std::to_string(std::lround(value)));
  };
  const double digits = target_digits();
  const double ell = static_cast<double>(std::max({std::abs(m), std::abs(s), 2LL}));
  suggest("time.slabs", std::min(std::ceil(duration * ell / 4), 1e5));
  suggest("time.n", 1.5 * digits + 10);
  // A late tail is not analytic at null infinity, and the higher the weight, the less so.
  suggest("space.sigma.n",
          digits * std::clamp(2.4 + duration * (0.22 + 0.07 * static_cast<double>(s)), 3.0, 9.0));
  suggest("space.x.n", 1.2 * digits + 1);
}

void choose_family(Problem& problem, long long s, long long lowest, bool is_at_rest) {
  const Value ell = ell_option.value();
  if (!ell) return;
  if (!problem.is_spectrum())
    ell.refuse("spin mixes the multipoles of an evolution, so this key is for a [spectrum] alone");
  if (ell.integer() < lowest)
    ell.refuse("expected at least the size of m and of the spin, " + std::to_string(lowest));
  problem.eigenvalue_family(ell.integer() - lowest);
  if (is_at_rest && std::abs(s) == 2) label_special_mode(problem, ell.integer());
}

void describe(Problem& problem) {
  const long long s = spin_option.value().integer();
  const long long m = m_option.value().integer();
  const Expr a = a_option.value().formula();
  if (!((1 - abs(a)).approximate() > 0))
    a_option.value().refuse("an extremal hole needs other slices, so expected a size below 1");
  const long long alpha = std::abs(m + s);
  const long long beta = std::abs(m - s);
  const long long lowest = (alpha + beta) / 2;
  problem.suggest("space.x.start", "-1");
  const Coordinate tau = problem.time("tau");
  const Coordinate sigma = problem.space("sigma");
  const Coordinate x = problem.space("x");
  if (x.start.value.approximate() != -1 || x.end.value.approximate() != 1)
    problem.refuse("space.x", "x is the cosine of the polar angle, so expected -1 to 1");
  suggest_grids(problem, require_future(problem, tau), s, m);
  problem.suggest("space.x.basis",
                  "{ plugin = 'gauss-jacobi', alpha = " + std::to_string(std::min(alpha, 4LL)) +
                      ", beta = " + std::to_string(std::min(beta, 4LL)) + " }");

  const Expr u = problem.field("U");
  const Expr rate = problem.hidden_field("U_tau");
  problem.initial(u, problem.data("U"));
  problem.initial(rate, problem.data("U_tau"));
  const auto dt = tau.derivative();
  const auto ds = sigma.derivative();
  const auto dx = x.derivative();
  const Expr kappa = a / (1 + sqrt(1 - a * a));
  const Expr kappa2 = kappa * kappa;
  const Expr k = 1 + kappa2;
  const Expr b = 2 * k * k - kappa2;
  const Expr i_kappa = imaginary_unit() * kappa;
  const Expr inertia =
      (1 + k * sigma) * (1 - kappa2 * sigma / k) - kappa2 * (1 - x * x) / (4 * k * k);
  const Expr radial =
      sigma * sigma * (1 - sigma) * (1 - kappa2 * sigma) * ds(ds(u)) +
      sigma * (2 * (1 + s) - ((3 + s) * k + 2 * m * i_kappa) * sigma + 4 * kappa2 * sigma * sigma) *
          ds(u) +
      sigma * (2 * kappa2 * sigma - (1 + s) * k - 2 * m * i_kappa) * u;
  const Expr mixed = ((1 - b * sigma * sigma) / k + 2 * kappa2 * pow(sigma, 3)) * ds(rate) +
                     (s - m * i_kappa / k - (b / k + s * k + 2 * m * i_kappa) * sigma +
                      3 * kappa2 * sigma * sigma) *
                         rate -
                     s * i_kappa / k * x * rate;
  const Expr angular = (1 - x * x) * dx(dx(u)) + (beta - alpha - (alpha + beta + 2) * x) * dx(u) -
                       (lowest - s) * (lowest + s + 1) * u;
  problem.equation(dt(u) - rate);
  problem.equation(inertia * dt(rate) - radial - mixed - angular);
  problem.complex_outputs();
  describe_modes(problem, sigma, "space.sigma");
  choose_family(problem, s, lowest, a.approximate() == 0);
}

constexpr const char* example = R"toml(
equation = { plugin = "teukolsky", spin = -2, m = 2, a = 0.7 }
data = { U = "(1 + sigma - sigma^2)*(1 + x/2)", U_tau = 0 }
accuracy = { tolerance = 1e-8 }
)toml";

}  // namespace

SPINFINITY_PLUGIN(equation_plugin<describe>(
    {"teukolsky",
     "1.0.0",
     "Perturbations of Kerr in time, radius and angle, and its quasinormal modes",
     {spin_option, m_option, a_option, ell_option},
     example}))
