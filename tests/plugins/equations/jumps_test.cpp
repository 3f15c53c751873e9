// Rows that say how much a field or its derivative jumps at a break.
#include "formula_runs.hpp"

using namespace spinfinity;
using namespace spinfinity::test;

namespace {

const Formula source{.equations = {"dx(dx(u)) = u"},
                     .boundary = {{"start", "u = 0"}, {"end", "u = 0"}, {"0.3", "jump(dx(u)) = 1"}},
                     .exact = {"-sinh(min(x, 0.3))*sinh(1 - max(x, 0.3))/sinh(1)"}};

}  // namespace

TEST_CASE("a point source is a jump in the slope") {
  check_exact(source, GENERATE(space_bases(), Settings{"space.domains=[0.3]"},
                               Settings{"space.domains=4"}, Settings{"space.domains=10"}));
}

TEST_CASE("a point source reaches thirty digits") { check_thirty_digits(source); }

TEST_CASE("a jump in the value leaves the slope continuous") {
  check_exact({.equations = {"dx(dx(u)) + u = 0"},
               .boundary = {{"start", "u = 0"},
                            {"end", "u = sin(1) + i*cos(0.63)"},
                            {"0.37", "jump(u) = i"}},
               .exact = {"sin(x) + i*heaviside(x - 0.37)*cos(x - 0.37)"}});
}

TEST_CASE("jumps at two breaks, and two at one") {
  check_exact({.equations = {"dx(dx(u)) + u = 0"},
               .boundary = {{"start", "u = 1"},
                            {"end", "u = cos(3) + sin(2) + 2*sin(3 - pi/2) + cos(3 - pi/2)"},
                            {"1", "jump(dx(u)) = 1"},
                            {"pi/2", "jump(dx(u)) = 2"},
                            {"pi/2", "jump(u) = 1"}},
               .exact = {"cos(x) + sin(max(x - 1, 0)) + heaviside(x - pi/2)*(sin(x) - 2*cos(x))"},
               .keys = {"space.end = 3"}});
}

TEST_CASE("a point load on a beam is a jump in the third derivative") {
  check_exact({.equations = {"dx(dx(dx(dx(u)))) = u"},
               .boundary = {{"start", "u = 0"},
                            {"start", "dx(u) = 0"},
                            {"end", "u = sinh(1) - sin(1)"},
                            {"end", "dx(u) = cosh(1) - cos(1)"},
                            {"0", "jump(dx(dx(dx(u)))) = 2"}},
               .exact = {"sinh(max(x, 0)) - sin(max(x, 0))"},
               .keys = {"space.start = -0.5"}});
}

TEST_CASE("a jump in one field of a system leaves the other continuous") {
  check_exact(
      {.fields = {"u", "v"},
       .equations = {"dx(u) = v", "dx(v) = -u"},
       .boundary = {{"start", "u = 0"}, {"end", "u = sin(1) + sin(0.63)"}, {"0.37", "jump(v) = 1"}},
       .exact = {"sin(x) + sin(max(x - 0.37, 0))", "cos(x) + heaviside(x - 0.37)*cos(x - 0.37)"}});
}

TEST_CASE("a point source may change in time") {
  check_exact({.coordinates = in_t_x,
               .equations = {"dt(u) = dx(dx(u))"},
               .boundary = {{"start", "dx(u) = u"},
                            {"end", "dx(u) = -u"},
                            {"0.3", "jump(dx(u)) = -2*exp(t)"}},
               .exact = {"exp(t - abs(x - 0.3))"}});
  check_exact({.coordinates = in_t_x,
               .equations = {"dt(dt(u)) = dx(dx(u))"},
               .boundary = {{"start", "dt(u) = dx(u)"},
                            {"end", "dt(u) = -dx(u)"},
                            {"0.3", "jump(dx(u)) = -2*cos(t)"}},
               .exact = {"sin(t - abs(x - 0.3))"},
               .data = {"u = '-sin(abs(x - 0.3))'", "u_t = 'cos(x - 0.3)'"},
               .keys = {"time.end = 4", "time.slabs = 4"}});
}

TEST_CASE("more jumps than the order are refused") {
  Formula formula = source;
  formula.boundary.push_back({"0.3", "jump(u) = 0"});
  formula.boundary.push_back({"0.3", "jump(dx(dx(u))) = 1"});
  check_refused(formula, "boundary[4]", "too many");
}

TEST_CASE("a jump that contradicts another, or that is at no break, is refused") {
  Formula formula = source;
  formula.boundary.push_back(
      GENERATE(Formula::Row{"0.3", "jump(dx(u)) = 2"}, Formula::Row{"1.5", "jump(u) = 1"},
               Formula::Row{"start", "jump(u) = 1"}, Formula::Row{"", "jump(u) = 1"}));
  check_refused(formula, "boundary[3]");
}

TEST_CASE("a jump does not stand in for a condition at an end") {
  Formula formula = source;
  formula.boundary.erase(formula.boundary.begin());
  check_refused(formula, "equation", "too few");
}

TEST_CASE("a jump in an equation is refused") {
  Formula formula = source;
  formula.equations = {"dx(dx(u)) = jump(u)"};
  check_refused(formula, "equations[0]");
}
