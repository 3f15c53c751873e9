// Conditions at interior points, and on integrals.
#include "formula_runs.hpp"

using namespace spinfinity;
using namespace spinfinity::test;

TEST_CASE("a condition at an interior point stands in for one at an end") {
  check_exact({.equations = {"dx(dx(u)) = u"},
               .boundary = {{"0", "dx(u) = 0"}, {"end", "u = cosh(1)"}},
               .exact = {"cosh(x)"},
               .keys = {"space.start = -1"}},
              GENERATE(space_bases(), Settings{"space.domains=2"}, Settings{"space.domains=3"}));
}

TEST_CASE("every condition may be at an interior point") {
  check_exact({.equations = {"dx(u) = i*u"},
               .boundary = {{"pi/2", "u = i"}},
               .exact = {"exp(i*x)"},
               .keys = {"space.end = 3"}});
  check_exact({.equations = {"dx(dx(u)) + u = 0"},
               .boundary = {{"0.4", "u = sin(0.4)"}, {"0.4", "dx(u) = cos(x)"}},
               .exact = {"sin(x)"}});
  check_exact({.fields = {"u", "v"},
               .equations = {"dx(u) = v", "dx(v) = -u"},
               .boundary = {{"0.25", "u = sin(x)"}, {"0.75", "u + v = sin(x) + cos(x)"}},
               .exact = {"sin(x)", "cos(x)"}});
}

TEST_CASE("an end may be named with its coordinate, or by its value") {
  const auto [first, last] =
      GENERATE(table<std::string, std::string>({{"x.start", "x.end"}, {"0", "pi/2"}}));
  check_exact({.equations = {"dx(dx(u)) + u = 0"},
               .boundary = {{first, "u = 0"}, {last, "u = 1"}},
               .exact = {"sin(x)"},
               .keys = {"space.end = 'pi/2'"}});
}

TEST_CASE("an integral stands in for a condition at an end") {
  const Formula::Row row = GENERATE(Formula::Row{"", "integral(u) = 1 - cos(1)"},
                                    Formula::Row{"", "integral(x*u) = sin(1) - cos(1)"},
                                    Formula::Row{"", "2*integral(dx(u)) = 2*sin(1)"},
                                    Formula::Row{"end", "dx(u) + integral(u) = 1"});
  check_exact(
      {.equations = {"dx(dx(u)) + u = 0"},
       .boundary = {{"start", "u = 0"}, row},
       .exact = {"sin(x)"}},
      GENERATE(space_bases(), Settings{"space.domains=[0.2, 0.7]"}, Settings{"space.map=sinh"}));
}

TEST_CASE("an integral normalises a density") {
  const Formula density{.equations = {"dx(u) + 2*x*u = 0"},
                        .boundary = {{"", "integral(u) = 1"}},
                        .exact = {"2*exp(-x^2)/(sqrt(pi)*erf(1))"}};
  check_exact(density);
  check_thirty_digits(density);
}

TEST_CASE("heat whose total is given in place of an end's temperature") {
  check_exact({.coordinates = in_t_x,
               .equations = {"dt(u) = dx(dx(u))"},
               .boundary = {{"start", "dx(u) = 0"}, {"", "integral(u) = sin(1)*exp(-t)"}},
               .exact = {"cos(x)*exp(-t)"}},
              GENERATE(Settings{}, Settings{"space.domains=2", "time.slabs=2"}));
}

TEST_CASE("interior and integral conditions are counted with the others") {
  const Formula::Row row =
      GENERATE(Formula::Row{"0.5", "u = 1"}, Formula::Row{"", "integral(u) = 1"});
  check_refused(
      {.equations = {"dx(dx(u)) = u"}, .boundary = {{"start", "u = 0"}, {"end", "u = 1"}, row}},
      "boundary[2]", "too many");
  check_refused({.equations = {"dx(dx(u)) = u"}, .boundary = {row}}, "equation", "too few");
}

TEST_CASE("a condition with no place, or one that contradicts another, is refused") {
  const Formula::Row row =
      GENERATE(Formula::Row{"1.5", "u = 1"}, Formula::Row{"middle", "u = 1"},
               Formula::Row{"y.end", "u = 1"}, Formula::Row{"", "u = 1"},
               Formula::Row{"", "integral(u) + u = 1"}, Formula::Row{"0.5", "2*u = 1"});
  check_refused({.equations = {"dx(dx(u)) = u"}, .boundary = {{"0.5", "u = 0"}, row}},
                "boundary[1]");
}

TEST_CASE("in an evolution, an integral fixes the constant that a potential leaves free") {
  Formula ring{.coordinates = in_t_x,
               .fields = {"u", "v"},
               .equations = {"dt(u) = dx(v)", "dx(dx(v)) = u"},
               .boundary = {{"", "integral(v) = 2*pi*t"}},
               .exact = {"sin(x - t)", "t - sin(x - t)"},
               .data = {"u = 'sin(x)'"},
               .keys = {"space.periodic = true", "space.end = '2*pi'"}};
  check_exact(ring, {GENERATE("space.domains=1", "space.domains=3")});
  ring.data = {"u = '1 + sin(x)'"};
  check_refused(ring, "boundary[0]", "contradict");
  check_exact({.coordinates = in_t_x,
               .fields = {"u", "v"},
               .equations = {"dt(u) = -u", "dx(dx(v)) = u"},
               .boundary = {{"start", "dx(v) = 0"}, {"end", "dx(v) = 0"}, {"", "integral(v) = 0"}},
               .exact = {"exp(-t)*cos(x)", "-exp(-t)*cos(x)"},
               .data = {"u = 'cos(x)'"},
               .keys = {"space.end = 'pi'"}});
}

TEST_CASE("an elliptic equation takes its conditions on opposite faces") {
  check_refused({.coordinates = in_x_y,
                 .equations = {"dx(dx(u)) + dy(dy(u)) = 0"},
                 .boundary = {{"x.start", "u = y"},
                              {"x.start", "dx(u) = 0"},
                              {"y.start", "u = 0"},
                              {"y.end", "u = 1"}}},
                "boundary[1]", "the start of x takes 1");
}
