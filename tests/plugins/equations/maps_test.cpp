// The maps for layers and roots, and their composition.
#include "formula_runs.hpp"

using namespace spinfinity;
using namespace spinfinity::test;

namespace {

// The grids below are given, and far too coarse for these solutions without their maps.

/// A step of width 1/1000 at x = c.
Formula layer(const std::string& c) {
  return {.equations = {"dx((w^2 + (x - c)^2)*dx(u)) = 0"},
          .boundary = {{"start", "u = atan(-c/w)"}, {"end", "u = atan((1 - c)/w)"}},
          .exact = {"atan((x - c)/w)"},
          .keys = {"equation.parameters = { w = 1e-3, c = " + c + " }", "space.n = 160"}};
}

}  // namespace

TEST_CASE("sinh resolves a layer at either end or inside") {
  check_exact(layer("0"), {"space.map={plugin='sinh', strength=8}"});
  check_exact(layer("1"), {"space.map={plugin='sinh', strength=8, at='end'}"});
  check_exact(layer("0.3"), {"space.map={plugin='sinh', strength=15, at=0.3}"});
}

TEST_CASE("sinh resolves a fast start in time") {
  check_exact({.coordinates = in_t,
               .equations = {"dt(u) = -1000*u"},
               .exact = {"exp(-1000*t)"},
               .keys = {"time.map = { plugin = 'sinh', strength = 7 }", "time.n = 60"}});
}

TEST_CASE("a layer outside the interval is refused") {
  Formula formula = layer("0");
  formula.keys.emplace_back(GENERATE("space.map = { plugin = 'sinh', at = 1.5 }",
                                     "space.map = { plugin = 'sinh', at = 'middle' }"));
  check_refused(formula, "space.map.at");
}

TEST_CASE("power-start makes a root at the start smooth") {
  check_exact({.equations = {"2*x*dx(u) + u = (1 + sqrt(x))*exp(sqrt(x))"},
               .exact = {"exp(sqrt(x))"},
               .keys = {"space.map = 'power-start'", "space.n = 16"}});
  check_exact({.coordinates = in_t,
               .equations = {"dt(u) = -4/3*t^(1/3)*u"},
               .exact = {"exp(-t^(4/3))"},
               .keys = {"time.map = { plugin = 'power-start', order = 3 }", "time.n = 32"}});
}

TEST_CASE("of composed maps, the first acts first on the grid's coordinate") {
  // In this order, and not in the other, the solution is exp of the grid's coordinate.
  const Formula formula{.equations = {"2*x*dx(u) + u = (1 + z/(5*sqrt(1 + z^2)))*exp(asinh(z)/5)"},
                        .exact = {"exp(asinh(z)/5)"},
                        .keys = {"equation.parameters.z = 'sinh(5)*sqrt(x)'", "space.n = 14"}};
  check_exact(formula, {"space.map=['sinh', {plugin='power-start', order=2}]"});
  CHECK(distance_from_exact(solve(formula.text(), {"space.map=['power-start', 'sinh']"})) > 1e-9);
}

TEST_CASE("maps compose in time, and with a moving or an infinite domain") {
  check_exact(
      {.coordinates = in_t,
       .equations = {"dt(u) = -1.5*sqrt(t)*u"},
       .exact = {"exp(-t^1.5)"},
       .keys = {"time.map = [{ plugin = 'sinh', strength = 1 }, 'power-start']", "time.n = 32"}});
  check_exact({.coordinates = in_t_x,
               .equations = {"(1 + t)*dt(u) = x*dx(u)"},
               .exact = {"exp(-20*x*(1 + t))"},
               .keys = {"space.map = [{ plugin = 'sinh', strength = 2 }, 'causal']"}});
  check_exact(
      {.equations = {"(1 + x)^2*dx(u) + u/w = 0"},
       .boundary = {{"start", "u = 1"}},
       .exact = {"exp(-x/(w*(1 + x)))"},
       .keys = {"equation.parameters.w = 1e-3", "space.end = inf",
                "space.map = [{ plugin = 'sinh', strength = 7 }, 'algebraic']", "space.n = 60"}});
}
