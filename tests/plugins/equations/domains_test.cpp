// Several space domains, and what is continuous across their breaks.
#include "formula_runs.hpp"

using namespace spinfinity;
using namespace spinfinity::test;

TEST_CASE("a boundary-value problem is the same on any domains") {
  const std::string domains = GENERATE("2", "[0.1, 0.15, '2/3']", "100");
  check_exact({.equations = {"dx(dx(u)) = (3 + 4*i)*u"},
               .boundary = {{"start", "u = exp(-2)"}, {"end", "dx(u) = (2 + i)*exp(i)"}},
               .exact = {"exp((2 + i)*x - 2)"},
               .keys = {"space.domains = " + domains}},
              GENERATE(space_bases()));
}

TEST_CASE("a beam is smooth across breaks") {
  check_exact({.equations = {"dx(dx(dx(dx(u)))) = u"},
               .boundary = {{"start", "u = 0"},
                            {"start", "dx(u) = 1"},
                            {"end", "u = sin(1)"},
                            {"end", "dx(u) = cos(1)"}},
               .exact = {"sin(x)"},
               .keys = {"space.domains = 3"}},
              GENERATE(space_bases()));
}

TEST_CASE("heat through two materials keeps its flux continuous") {
  // The step makes a break, whether or not the run file lists it.
  check_exact(
      {.coordinates = in_t_x,
       .equations = {"dt(u) = dx(k*dx(u))"},
       .boundary = {{"start", "u = (cos(1) - sin(1))*exp(-t)"},
                    {"end", "u = (cos(1) + sin(1)/2)*exp(-t)"}},
       .exact = {"exp(-t)*((cos(x) + sin(x))*heaviside(-x) + (cos(x/2) + sin(x/2)/2)*(1 - "
                 "heaviside(-x)))"},
       .keys = {"equation.parameters.k = '1 + 3*heaviside(x)'", "space.start = -1",
                "space.end = 2"}},
      GENERATE(space_bases(), Settings{"space.domains=[0]"}, Settings{"space.domains=[-0.5, 1]"}));
}

TEST_CASE("a step outside the derivatives leaves the slope continuous") {
  check_exact({.equations = {"(1 + 3*heaviside(x))*dx(dx(u)) + u = 0"},
               .boundary = {{"start", "u = -sin(1)"}, {"end", "u = 2*sin(1)"}},
               .exact = {"sin(min(x, 0)) + 2*sin(max(x, 0)/2)"},
               .keys = {"space.start = -1", "space.end = 2"}});
}

TEST_CASE("a wave crosses three domains, and stays stable to t = 100") {
  check_exact({.coordinates = in_t_x,
               .equations = {"dt(dt(u)) = dx(dx(u))"},
               .boundary = {{"start", "u = 0"}, {"end", "u = 0"}},
               .exact = {"sin(pi*x)*cos(pi*t)/2 + sin(2*pi*x)*sin(2*pi*t)/4"},
               .data = {"u = 'sin(pi*x)/2'", "u_t = 'pi/2*sin(2*pi*x)'"},
               .keys = {"space.domains = [0.3, 0.55]", "time.end = 100", "time.slabs = 125"}});
}

TEST_CASE("a first-order wave crosses breaks in either direction") {
  const Settings basis = GENERATE(space_bases());
  check_exact({.coordinates = in_t_x,
               .equations = {"dt(u) + dx(u) = 0"},
               .boundary = {{"start", "u = -sin(3*t)"}},
               .exact = {"sin(3*(x - t))"},
               .keys = {"space.domains = 3", "time.end = 10", "time.slabs = 10"}},
              basis);
  check_exact({.coordinates = in_t_x,
               .equations = {"dt(u) = dx(u)"},
               .boundary = {{"end", "u = exp(i*(1 + t))"}},
               .exact = {"exp(i*(x + t))"},
               .keys = {"space.domains = [0.2, 0.7]"}},
              basis);
}

TEST_CASE("a first-order system sends waves both ways across breaks") {
  check_exact({.coordinates = in_t_x,
               .fields = {"u", "v"},
               .equations = {"dt(u) = dx(v)", "dt(v) = dx(u)"},
               .boundary = {{"start", "u = 0"}, {"end", "u = 0"}},
               .exact = {"sin(pi*x)*cos(pi*t)", "cos(pi*x)*sin(pi*t)"},
               .keys = {"space.domains = [0.3, 0.55]", "time.end = 30", "time.slabs = 40"}},
              GENERATE(space_bases()));
}

TEST_CASE("where a wave's speed steps, the form of its equation says what is continuous") {
  Formula formula{.coordinates = in_t_x,
                  .equations = {"dt(u) + c*dx(u) = 0"},
                  .boundary = {{"start", "u = sin(t)"}},
                  .exact = {"sin(t - min(x, 0.37) - max(x - 0.37, 0)/2)"},
                  .keys = {"equation.parameters.c = '1 + heaviside(x - 0.37)'"}};
  check_exact(formula);
  formula.equations = {"dt(u) + dx(c*u) = 0"};
  formula.exact[0] += "/c";
  check_exact(formula);
}

TEST_CASE("Schroedinger's equation crosses breaks") {
  check_exact({.coordinates = in_t_x,
               .equations = {"i*dt(u) = -dx(dx(u))"},
               .boundary = {{"start", "u = 0"}, {"end", "u = 0"}},
               .exact = {"sin(pi*x)*exp(-i*pi^2*t)"},
               .keys = {"space.domains = [0.4]", "time.slabs = 4"}});
}

TEST_CASE("breaks move with a causal map") {
  const std::vector<std::string> keys{"space.map = 'causal'", "space.domains = 3"};
  // Here each break is a characteristic, so nothing crosses it.
  check_exact({.coordinates = in_t_x,
               .equations = {"(1 + t)*dt(u) = x*dx(u)"},
               .exact = {"sin(3*x*(1 + t))"},
               .keys = keys});
  check_exact({.coordinates = in_t_x,
               .equations = {"dt(u) = 2*dx(u)"},
               .boundary = {{"end", "u = sin(x + 2*t)"}},
               .exact = {"sin(x + 2*t)"},
               .keys = keys});
  check_exact({.coordinates = in_t_x,
               .equations = {"dt(u) = dx(dx(u))"},
               .boundary = {{"start", "u = 0"}, {"end", "u = sin(x)*exp(-t)"}},
               .exact = {"sin(x)*exp(-t)"},
               .keys = keys});
}

TEST_CASE("breaks must lie inside the domain, in order") {
  const std::string domains = GENERATE("0", "[1.5]", "[0.6, 0.3]", "[0.5, 0.5]");
  check_refused({.equations = {"dx(u) = u"},
                 .boundary = {{"start", "u = 1"}},
                 .keys = {"space.domains = " + domains}},
                "space.domains");
}

TEST_CASE("a break that moves joins the waves that cross it, and not one that moves along") {
  check_exact({.coordinates = in_t_x,
               .fields = {"u", "v", "w"},
               .equations = {"dt(u) = x/(1 + t)*dx(u)", "dt(v) = -x*dx(v)", "dt(w) = i*w"},
               .exact = {"sin(x*(1 + t))", "sin(x*exp(-t))", "exp(i*t + x)"},
               .keys = {"space.map = 'causal'", "space.domains = 2"}});
}

TEST_CASE("the paper's example is the same on several domains") {
  const PrecisionScope scope(400);
  const ExactBeta exact(Mode::spin2(2), cosine(2 * pi<Big>()), falling(1));
  CHECK(beta_error(
            solve(config("paper/beta.toml"), {"space.domains=[0.3]", "space.n=18", "time.n=28"}),
            exact) < 1e-11);
}
