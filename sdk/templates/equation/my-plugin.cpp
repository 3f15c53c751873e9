// An equation states a problem in its own coordinates. It sees no grid and no map.
#include <spinfinity/equation.hpp>

using namespace spinfinity::sdk;

namespace {

const Option diffusivity{.name = "kappa",
                         .type = Type::real,
                         .help = "The diffusivity",
                         .fallback = "0.1",
                         .minimum = 1e-6};

void describe(Problem& problem) {
  const Coordinate t = problem.time("t");
  const Coordinate x = problem.space("x");
  const auto dt = t.derivative();
  const auto dx = x.derivative();
  const Expr kappa = diffusivity.value().formula();
  const Expr u = problem.field("u");

  // Each row says that its expression is zero.
  problem.equation(dt(u) - kappa * dx(dx(u)));
  problem.boundary(x.start, u);
  problem.boundary(x.end, u);
  problem.initial(u, problem.data("u"));
}

}  // namespace

SPINFINITY_PLUGIN(equation_plugin<describe>({.name = "my-plugin",
                                             .version = "0.1.0",
                                             .summary = "The heat equation between cold walls",
                                             .options = {diffusivity}}))
