// Ends where a coefficient vanishes or diverges, and regularity stands in for a condition.
#include "formula_runs.hpp"

using namespace spinfinity;
using namespace spinfinity::test;

namespace {

constexpr const char* in_r = "{ space = 'r' }";
constexpr const char* in_t_r = "['t', 'r']";

/// Checks the problem as it is, and with one more condition that its solution meets anyway.
void check_with_and_without(Formula formula, const Formula::Row& centre,
                            const Settings& settings = {}) {
  check_exact(formula, settings);
  formula.boundary.push_back(centre);
  check_exact(formula, settings);
}

}  // namespace

TEST_CASE("a disk, however its equation is written") {
  const std::string equation =
      GENERATE("dr(dr(u)) + dr(u)/r + 4*u = 0", "r*dr(dr(u)) + dr(u) + 4*r*u = 0",
               "dr(r*dr(u))/r + 4*u = 0");
  check_with_and_without({.coordinates = in_r,
                          .equations = {equation},
                          .boundary = {{"end", "u = besselj(0, 2)"}},
                          .exact = {"besselj(0, 2*r)"}},
                         {"start", "dr(u) = 0"},
                         GENERATE(space_bases(), Settings{"space.domains=3"}));
}

TEST_CASE("a ball, however its equation is written") {
  const std::string equation =
      GENERATE("dr(dr(u)) + 2*dr(u)/r = u", "r*dr(dr(u)) + 2*dr(u) = r*u", "dr(r^2*dr(u)) = r^2*u");
  check_with_and_without({.coordinates = in_r,
                          .equations = {equation},
                          .boundary = {{"end", "u = sinh(1)"}},
                          .exact = {"sinh(r)/r"}},
                         {"start", "dr(u) = 0"}, GENERATE(space_bases()));
}

TEST_CASE("a mode that vanishes on the axis") {
  const std::string equation =
      GENERATE("dr(dr(u)) + dr(u)/r + (4 - 1/r^2)*u = 0", "r*dr(r*dr(u)) + (4*r^2 - 1)*u = 0");
  check_with_and_without({.coordinates = in_r,
                          .equations = {equation},
                          .boundary = {{"end", "u = besselj(1, 2)"}},
                          .exact = {"besselj(1, 2*r)"}},
                         {"start", "u = 0"});
}

TEST_CASE("heat in a disk") {
  const std::string equation = GENERATE("dt(u) = dr(dr(u)) + dr(u)/r", "r*dt(u) = dr(r*dr(u))");
  check_with_and_without({.coordinates = in_t_r,
                          .equations = {equation},
                          .boundary = {{"end", "u = besselj(0, 1)*exp(-t)"}},
                          .exact = {"besselj(0, r)*exp(-t)"}},
                         {"start", "dr(u) = 0"});
}

TEST_CASE("a wave in a ball") {
  const std::string equation =
      GENERATE("dt(dt(u)) = dr(dr(u)) + 2*dr(u)/r", "r*dt(dt(u)) = dr(dr(r*u))");
  check_with_and_without({.coordinates = in_t_r,
                          .equations = {equation},
                          .boundary = {{"end", "u = 0"}},
                          .exact = {"sin(pi*r)/(pi*r)*cos(pi*t)"},
                          .data = {"u = 'sin(pi*r)/(pi*r)'", "u_t = 0"},
                          .keys = {"time.end = 10", "time.slabs = 10"}},
                         {"start", "dr(u) = 0"});
}

TEST_CASE("a sphere has an axis at pi as it has at 0") {
  const std::string equation =
      GENERATE("dx(dx(u)) + cot(x)*dx(u) - u = -cos(x)*(2 + cos(x))*exp(cos(x))",
               "dx(sin(x)*dx(u)) - sin(x)*u = -sin(x)*cos(x)*(2 + cos(x))*exp(cos(x))");
  Formula sphere{.equations = {equation}, .exact = {"exp(cos(x))"}, .keys = {"space.end = 'pi'"}};
  check_with_and_without(sphere, {"end", "dx(u) = 0"});
  check_thirty_digits(sphere);
  sphere.boundary = {{"start", "u = 1"}};
  check_with_and_without(sphere, {"end", "dx(u) = 0"}, {"space.start=pi/2"});
}

TEST_CASE("heat on a sphere needs no condition") {
  check_exact({.coordinates = in_t_x,
               .equations = {"dt(u) = dx(sin(x)*dx(u))/sin(x)"},
               .exact = {"cos(x)*exp(-2*t)"},
               .keys = {"space.end = 'pi'"}});
}

TEST_CASE("a first-order equation needs no condition where its coefficient vanishes at pi") {
  // The other solution, tan(x/2), is unbounded there.
  check_exact({.equations = {"sin(x)*dx(u) - u = (sin(x) - 1)*exp(x - 3)"},
               .exact = {"exp(x - 3)"},
               .keys = {"space.start = 2", "space.end = 'pi'"}});
}

TEST_CASE("an axis does not stand in for the condition at the rim") {
  check_refused({.coordinates = in_r, .equations = {"dr(dr(u)) + dr(u)/r = u"}}, "equation",
                "too few");
}

TEST_CASE("a leading coefficient may vanish on the middle of the domain") {
  check_exact({.equations = {"max(x - 0.5, 0)^6*dx(dx(u)) + u = x"},
               .boundary = {{"end", "u = 1"}},
               .exact = {"x"}});
}
