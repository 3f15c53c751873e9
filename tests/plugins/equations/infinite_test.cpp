// Half-lines and the whole line.
#include "formula_runs.hpp"

using namespace spinfinity;
using namespace spinfinity::test;

namespace {

const std::vector<Formula::Row> decaying{{"start", "u = 0"}, {"end", "u = 0"}};
const std::vector<std::string> line{"space.start = -inf", "space.end = inf"};

const Formula quadrupole{.coordinates = "{ space = 'r' }",
                         .equations = {"dr(dr(u)) + 2*dr(u)/r = 6*u/r^2"},
                         .boundary = {{"start", "u = 1"}, {"end", "u = 0"}},
                         .exact = {"r^(-3)"},
                         .keys = {"space.start = 1", "space.end = inf"}};

}  // namespace

TEST_CASE("a quadrupole falls as the third power out to infinity") {
  // At the default scale it is a polynomial in the grid's coordinate, and at others it is not.
  check_exact(quadrupole,
              GENERATE(space_bases(), Settings{"space.map={plugin='algebraic', scale=2.5}"},
                       Settings{"space.domains=[2, 5]"}));
}

TEST_CASE("an infinite domain reaches thirty digits") {
  Formula formula = quadrupole;
  formula.keys.emplace_back("space.map = { plugin = 'algebraic', scale = 2.5 }");
  check_thirty_digits(formula);
}

TEST_CASE("the default scale follows a distant finite end") {
  check_exact({.equations = {"dx(x^2*dx(u)) = 2*u"},
               .boundary = {{"start", "u = 1"}, {"end", "u = 0"}},
               .exact = {"(1e6/x)^2"},
               .keys = {"space.start = 1e6", "space.end = inf", "space.n = 16"}});
}

TEST_CASE("exponential decay on each half-line and on the whole line, with each map") {
  const Settings map{GENERATE("space.map=algebraic", "space.map=logarithmic")};
  Formula formula{.equations = {"dx(dx(u)) - u = -2*sech(x)^3"},
                  .boundary = decaying,
                  .exact = {"sech(x)"},
                  .keys = line};
  check_exact(formula, map);
  formula.boundary = {{"start", "dx(u) = 0"}, {"end", "u = 0"}};
  formula.keys = {"space.end = inf"};
  check_exact(formula, map);
  formula.boundary = {{"start", "u = 0"}, {"end", "dx(u) = -sech(1)*tanh(1)"}};
  formula.keys = {"space.start = -inf"};
  check_exact(formula, map);
}

TEST_CASE("a solution may have another limit at each infinity") {
  check_exact({.equations = {"dx(dx(u)) - u = -tanh(x)*(1 + 2*sech(x)^2)"},
               .boundary = {{"start", "u = -1"}, {"end", "u = 1"}},
               .exact = {"tanh(x)"},
               .keys = line},
              GENERATE(Settings{}, Settings{"space.domains=[-1, 2]"}));
}

TEST_CASE("a complex solution decays on a half-line") {
  check_exact({.equations = {"dx(dx(u)) = (3 + 4*i)*u"},
               .boundary = {{"start", "u = 1"}, {"end", "u = 0"}},
               .exact = {"exp(-(2 + i)*x)"},
               .keys = {"space.end = inf"}});
}

TEST_CASE("a point source on the whole line") {
  Formula formula{.equations = {"dx(dx(u)) = u"},
                  .boundary = decaying,
                  .exact = {"exp(-abs(x - 0.3))"},
                  .keys = line};
  formula.boundary.push_back({"0.3", "jump(dx(u)) = -2"});
  check_exact(formula);
}

TEST_CASE("a domain may run from an axis to infinity") {
  check_exact({.equations = {"dx(dx(u)) + 2*dx(u)/x = -3/(1 + x^2)^(5/2)"},
               .boundary = {{"end", "u = 0"}},
               .exact = {"1/sqrt(1 + x^2)"},
               .keys = {"space.end = inf"}});
}

TEST_CASE("an integral may run to infinity") {
  check_exact({.equations = {"dx(dx(u)) = u"},
               .boundary = {{"", "integral(u) = 1"}, {"end", "u = 0"}},
               .exact = {"exp(-x)"},
               .keys = {"space.end = inf"}});
}

TEST_CASE("heat spreads on the whole line and on a half-line") {
  const Settings settings{"time.end=0.5", "space.map={plugin='algebraic', scale=6}"};
  check_exact({.coordinates = in_t_x,
               .equations = {"dt(u) = dx(dx(u))"},
               .boundary = decaying,
               .exact = {"exp(-x^2/(4*(1 + t)))/sqrt(1 + t)"},
               .keys = line},
              settings);
  check_exact({.coordinates = in_t_x,
               .equations = {"dt(u) = dx(dx(u))"},
               .boundary = {{"start", "u = 0"}, {"end", "u = 1"}},
               .exact = {"erf(x/(2*sqrt(1 + t)))"},
               .keys = {"space.end = inf"}},
              settings);
}

TEST_CASE("a probe may be far away, or at infinity") {
  const Formula formula{.equations = {"(1 + x^2)*dx(u) = 1"},
                        .boundary = {{"start", "u = 0"}},
                        .exact = {"atan(x)"},
                        .keys = {"space.end = inf", "output.probes = [{ x = 1e6 }, { x = inf }]"}};
  const Result result = solve(formula.text());
  CHECK(std::abs(probed(result, 0, "u").number() - std::atan(1e6)) <= 1e-11);
  CHECK(std::abs(probed(result, 1, "u").number() - pi<double>() / 2) <= 1e-11);
}

TEST_CASE("a map must suit its domain, and its scale must be positive") {
  Formula formula = quadrupole;
  formula.keys =
      GENERATE(Settings{"space.end = inf", "space.map = { plugin = 'algebraic', scale = 0 }"},
               Settings{"space.end = inf", "space.map = { plugin = 'logarithmic', scale = -1 }"},
               Settings{"space.end = 2", "space.map = 'algebraic'"});
  formula.keys.emplace_back("space.start = 1");
  check_refused(formula, "space.map");
}

TEST_CASE("an infinite domain cannot be periodic") {
  check_refused(
      {.equations = {"dx(dx(u)) = u"}, .keys = {"space.end = inf", "space.periodic = true"}},
      "space.");
}

TEST_CASE("a solution that decays both ways is fixed by a point or by its integral") {
  const Formula::Row row =
      GENERATE(Formula::Row{"0.5", "u = exp(-1/4)"}, Formula::Row{"", "integral(u) = sqrt(pi)"});
  check_exact({.equations = {"dx(u) + 2*x*u = 0"},
               .boundary = {row},
               .exact = {"exp(-x^2)"},
               .keys = {"space.start = -inf", "space.end = inf"}});
}

TEST_CASE(
    "rows that ask for growth toward infinity are refused, and those that agree with decay are "
    "not") {
  const auto with_slope = [](const std::string& equation, const std::string& slope) {
    return Formula{.equations = {equation},
                   .boundary = {{"start", "dx(u) = " + slope}, {"start", "u = 1"}},
                   .exact = {"exp(-x)"},
                   .keys = {"space.end = inf"}};
  };
  const std::string equation = GENERATE("dx(dx(u)) = u", "dx(dx(u)) = exp(-x)");
  check_exact(with_slope(equation, "-1"));
  check_refused(with_slope(equation, "-0.999"), "boundary[0]", "limit at infinity");
}

TEST_CASE("a loose tolerance does not excuse a row that asks for growth") {
  check_refused({.equations = {"dx(dx(u)) = u"},
                 .boundary = {{"start", "u = 1"}, {"start", "dx(u) = 1"}},
                 .keys = {"space.end = inf", "accuracy.tolerance = 1e-2"}},
                "boundary[1]");
}
