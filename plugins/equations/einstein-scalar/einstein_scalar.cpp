// A self-gravitating massless scalar field in spherical symmetry, on outgoing light cones from the
// centre x = 0 to null infinity x = 1. docs/einstein.md has the equations in this notation.
#include <spinfinity/equation.hpp>

#include <cmath>

namespace {

using namespace spinfinity::sdk;

void describe(Problem& problem) {
  const Coordinate u = problem.time("u");
  const Coordinate x = problem.space("x");
  if (x.start.value.approximate() != 0) problem.refuse("space.start", "expected 0, the centre");
  if (x.end.value.approximate() != 1) problem.refuse("space.end", "expected 1, null infinity");
  if ((u.end.value - u.start.value).approximate() < 0)
    problem.refuse("time.end",
                   "outgoing cones evolve only to the future, so expected a time after the start");
  problem.suggest("time.basis", "chebyshev-radau");
  problem.suggest("space.basis", "chebyshev-lobatto");
  problem.suggest("space.n", std::to_string(std::lround(2 * target_digits()) + 4));

  const Expr phi = problem.field("Phi");
  const Expr beta = problem.field("beta");
  const Expr rate = problem.hidden_field("Phi_u");
  const Expr mu = problem.hidden_field("mu");
  problem.initial(phi, problem.data("Phi"));

  const auto du = u.derivative();
  const auto dx = x.derivative();
  const Expr lapse = 1 - 2 * x * x * (1 - x) * mu;
  const Expr gradient = (1 - x) * dx(phi) - phi;
  problem.equation(du(phi) - rate);
  problem.equation(2 * (x * dx(rate) + rate) -
                   exp(2 * beta) * (1 - x) *
                       ((1 - x) * lapse * (x * dx(dx(phi)) + 2 * dx(phi)) -
                        2 * (lapse - x * (1 - x) * mu) * (x * dx(phi) + phi) - 2 * x * mu * phi));
  problem.equation(dx(beta) - 2 * pi() * x * (1 - x) * gradient * gradient);
  problem.equation(x * dx(mu) + 3 * mu - 2 * pi() * lapse * gradient * gradient);
  // This makes u Bondi's time. At the centre, regularity does what a row would.
  problem.boundary(x.end, beta);
  problem.boundary_counts(0, 1);

  // At x = 1 this is the law of mass loss.
  problem.constraint(x * du(mu) -
                     4 * pi() * rate * ((1 - x) * lapse * gradient - exp(-2 * beta) * rate));
  problem.output("mass", pow(x, 3) * mu);
  problem.scalar_output("bondi_mass", mu);
  problem.offer_output("Phi_u", rate);
  problem.offer("r", x / (1 - x));
}

constexpr const char* example = R"toml(
equation = { plugin = "einstein-scalar" }
data = { Phi = 0.1 }
)toml";

}  // namespace

SPINFINITY_PLUGIN(
    equation_plugin<describe>({"einstein-scalar",
                               "1.0.0",
                               "A self-gravitating scalar field, from the centre to null infinity",
                               {},
                               example}))
