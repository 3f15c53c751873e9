// A space coordinate whose two ends are joined.
#include "formula_runs.hpp"

using namespace spinfinity;
using namespace spinfinity::test;

namespace {

const std::vector<std::string> ring{"space.periodic = true", "space.end = '2*pi'"};

const Formula periodic_heat{.coordinates = in_t_x,
                            .equations = {"dt(u) = dx(dx(u))"},
                            .exact = {"sin(x + 1)*exp(-t) + cos(2*x)*exp(-4*t)/2"},
                            .keys = ring};

const Formula advection{.coordinates = in_t_x,
                        .equations = {"dt(u) + dx(u) = 0"},
                        .exact = {"exp(sin(x - t) - 1)"},
                        .keys = ring};

}  // namespace

TEST_CASE("periodic heat and advection need no conditions") {
  const Settings settings = GENERATE(space_bases(), Settings{"space.domains=3"});
  check_exact(periodic_heat, settings);
  check_exact(advection, settings);
}

TEST_CASE("a wave goes round a ring many times") {
  check_exact(
      {.coordinates = in_t_x,
       .equations = {"dt(u) = dx(u)"},
       .exact = {"exp(i*(x + t))"},
       .keys = ring},
      {"time.end=100", "time.slabs=50", GENERATE("space.domains=1", "space.domains=[1, 4]")});
}

TEST_CASE("periodic waves, as a system and in second order") {
  const Settings settings{"time.end=10", "time.slabs=5"};
  check_exact({.coordinates = in_t_x,
               .fields = {"u", "v"},
               .equations = {"dt(u) = dx(v)", "dt(v) = dx(u)"},
               .exact = {"sin(x + t) + cos(x - t)", "sin(x + t) - cos(x - t)"},
               .keys = ring},
              settings);
  check_exact({.coordinates = in_t_x,
               .equations = {"dt(dt(u)) = dx(dx(u))"},
               .exact = {"sin(x - t)"},
               .data = {"u = 'sin(x)'", "u_t = '-cos(x)'"},
               .keys = ring},
              settings);
}

TEST_CASE("periodic boundary-value problems of each order") {
  const std::string equation = GENERATE("dx(u) + u = cos(x + 1) + sin(x + 1)",
                                        "dx(dx(u)) - (2 + cos(x))*u = -(3 + cos(x))*sin(x + 1)",
                                        "dx(dx(dx(dx(u)))) + u = 2*sin(x + 1)");
  check_exact({.equations = {equation}, .exact = {"sin(x + 1)"}, .keys = ring});
}

TEST_CASE("a jump at the start of a ring is across its seam") {
  // The side of larger x is the start, and the other side is the end.
  check_exact({.equations = {"dx(dx(u)) = u"},
               .boundary = {{"start", "jump(dx(u)) = -2*sinh(1/2)"}},
               .exact = {"cosh(x - 1/2)"},
               .keys = {"space.periodic = true"}},
              GENERATE(space_bases(), Settings{"space.domains=2"}));
  check_exact({.equations = {"dx(u) = u"},
               .boundary = {{"start", "jump(u) = 1 - exp(1)"}},
               .exact = {"exp(x)"},
               .keys = {"space.periodic = true"}});
}

TEST_CASE("a condition at an end of a ring is refused") {
  Formula formula = GENERATE(periodic_heat, advection);
  formula.boundary = {{"start", "u = 0"}};
  check_refused(formula, "boundary[0]");
}

TEST_CASE("in a row at the seam, the coordinate is that of the end that the row names") {
  const Formula::Row row = GENERATE(Formula::Row{"start", "jump(u) = x - 1"},
                                    Formula::Row{"end", "(1 + x)*jump(u) = -2*x"});
  check_exact({.equations = {"dx(dx(u)) = u - x"},
               .boundary = {row},
               .exact = {"x"},
               .keys = {"space.periodic = true"}});
}
