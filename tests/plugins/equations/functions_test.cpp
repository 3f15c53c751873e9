// The step, the bump and the special functions, held to the equations that define them.
#include "formula_runs.hpp"

using namespace spinfinity;
using namespace spinfinity::test;

TEST_CASE("Bessel functions solve Bessel's equation") {
  const std::string order = GENERATE("0", "2", "'1/3'", "-1.5");
  const std::string function = GENERATE("besselj(n, x)", "bessely(n, x)");
  const Formula formula{
      .equations = {"x*dx(x*dx(u)) + (x^2 - n^2)*u = 0"},
      .boundary = {{"start", "u = " + function}, {"end", "u = " + function}},
      .exact = {function},
      .keys = {"equation.parameters.n = " + order, "space.start = 2", "space.end = 4"}};
  check_exact(formula);
  check_thirty_digits(formula);
}

TEST_CASE("lambertw inverts the tortoise coordinate") {
  const Formula formula{.equations = {"dx(u) = 1 - 2/r"},
                        .boundary = {{"end", "u = 4"}},
                        .exact = {"r"},
                        .keys = {"equation.parameters.r = '2 + 2*lambertw(exp(x/2 - 1))'",
                                 "space.start = -3", "space.end = 4"}};
  check_exact(formula);
  check_thirty_digits(formula);
}

TEST_CASE("coth is the integral of -1/sinh^2") {
  check_exact({.equations = {"dx(u) = -1/sinh(x)^2"},
               .boundary = {{"start", "u = cosh(1)/sinh(1)"}},
               .exact = {"coth(x)"},
               .keys = {"space.start = 1", "space.end = 2"}});
}

TEST_CASE("a function's derivatives integrate back to it") {
  const std::string function =
      GENERATE("coth(x + 1)", "lambertw(x)", "besselj(0, 3*x)", "besselj(1, x)",
               "besselj(2.5, x + 1)", "bessely(1, x + 1)", "bump(x, -1, 3)");
  check_exact({.equations = {"dx(dx(u)) = dx(dx(" + function + "))"},
               .boundary = {{"start", "u = " + function}, {"end", "u = " + function}},
               .exact = {function}});
}

TEST_CASE("a bump's derivative is finite at its edges, and zero outside") {
  check_exact({.equations = {"dx(u) = dx(bump(x, 0.25, 0.75))"},
               .boundary = {{"start", "u = 0"}},
               .exact = {"bump(x, 0.25, 0.75)"},
               .keys = {"space.domains = [0.25, 0.3, 0.5, 0.7, 0.75]"}});
}

TEST_CASE("a step in a source puts a kink in the solution") {
  check_exact({.equations = {"dx(u) + u = heaviside(x - 0.4)"},
               .boundary = {{"start", "u = 0"}},
               .exact = {"1 - exp(-max(x - 0.4, 0))"}});
}

TEST_CASE("the values of a bump and of a step") {
  const Formula formula{
      .equations = {"dx(u) = u"},
      .boundary = {{"start", "u = 1"}},
      .exact = {"exp(x)"},
      .keys = {"output.derived = { hill = 'bump(x, 0.2, 0.6)*u', step = 'heaviside(x - 0.45)*u' }",
               "output.probes = [{ x = 0.1 }, { x = 0.4 }, { x = 0.5 }, { x = 0.6 }]"}};
  const Result result = solve(formula.text());
  const std::vector<double> hill{0, std::exp(0.4), std::exp(0.5 - 1.0 / 3), 0};
  const std::vector<double> step{0, 0, std::exp(0.5), std::exp(0.6)};
  for (std::size_t k = 0; k < hill.size(); ++k) {
    CAPTURE(k);
    CHECK(std::abs(probed(result, k, "hill").number() - hill[k]) <= 1e-11);
    CHECK(std::abs(probed(result, k, "step").number() - step[k]) <= 1e-11);
  }
}

TEST_CASE("a user's name hides a function") {
  const std::string name =
      GENERATE("heaviside", "coth", "lambertw", "besselj", "bessely", "bump", "jump", "integral");
  check_exact({.equations = {"dx(u) = -" + name + "*u"},
               .boundary = {{"start", "u = 1"}},
               .exact = {"exp(-2*x)"},
               .keys = {"equation.parameters." + name + " = 2"}});
  check_exact({.fields = {name},
               .equations = {"dx(" + name + ") = " + name},
               .boundary = {{"start", name + " = 1"}},
               .exact = {"exp(x)"}});
}
