// Second derivatives in time, up to the fourth in space, and fields with no time derivative.
#include "formula_runs.hpp"

using namespace spinfinity;
using namespace spinfinity::test;

namespace {

const Formula plucked{.coordinates = in_t_x,
                      .equations = {"dt(dt(u)) = dx(dx(u))/4"},
                      .boundary = {{"start", "u = 0"}, {"end", "u = 0"}},
                      .exact = {"sin(pi*x)*sin(pi*t/2 + 1)"},
                      .data = {"u = 'sin(pi*x)*sin(1)'", "u_t = 'pi/2*sin(pi*x)*cos(1)'"}};

const Formula beam{.equations = {"dx(dx(dx(dx(u)))) = -8*pi^4*cos(2*pi*x)"},
                   .boundary = {{"start", "u = 0"},
                                {"start", "dx(u) = 0"},
                                {"end", "u = 0"},
                                {"end", "dx(u) = 0"}},
                   .exact = {"sin(pi*x)^2"}};

}  // namespace

TEST_CASE("a string with a second time derivative, however it is discretised") {
  check_exact(plucked, GENERATE(space_bases(), Settings{"solver=lu"},
                                Settings{"time.basis=chebyshev-lobatto"},
                                Settings{"time.basis=chebyshev-gauss"},
                                Settings{"time.end=20", "time.slabs=10"}, Settings{"time.end=-2"}));
}

TEST_CASE("a clamped beam, on each basis") { check_exact(beam, GENERATE(space_bases())); }

TEST_CASE("the string and the beam reach thirty digits") {
  check_thirty_digits(plucked);
  check_thirty_digits(beam);
}

TEST_CASE("oscillators in time alone") {
  check_exact({.coordinates = in_t,
               .equations = {"dt(dt(u)) + 2*dt(u) + 10*u = 0"},
               .exact = {"exp(-t)*cos(3*t)"},
               .data = {"u = 1", "u_t = -1"}});
  check_exact({.coordinates = "['tau']",
               .equations = {"dtau(dtau(u)) = 2*i*u"},
               .exact = {"exp((1 + i)*tau)"},
               .data = {"u = 1", "u_tau = '1 + i'"}});
  check_exact({.coordinates = in_t,
               .equations = {"dt((1 + t)*dt(u)) = 0"},
               .exact = {"log(1 + t)"},
               .data = {"u = 0", "u_t = 1"}});
}

TEST_CASE("a wave equation may have a mixed derivative") {
  check_exact(
      {.coordinates = in_t_x,
       .equations = {"dt(dt(u)) + dt(dx(u)) = 2*dx(dx(u))"},
       .boundary = {{"start", "u = cos(t) - sin(2*t)"}, {"end", "u = sin(1 - 2*t) + cos(1 + t)"}},
       .exact = {"sin(x - 2*t) + cos(x + t)"},
       .data = {"u = 'sin(x) + cos(x)'", "u_t = '-2*cos(x) - sin(x)'"}});
}

TEST_CASE("a wave leaves through a condition with a time derivative") {
  check_exact({.coordinates = in_t_x,
               .equations = {"dt(dt(u)) = dx(dx(u))"},
               .boundary = {{"start", "u = -sin(3*t)"}, {"end", "dt(u) + dx(u) = 0"}},
               .exact = {"sin(3*(x - t))"},
               .data = {"u = 'sin(3*x)'", "u_t = '-3*cos(3*x)'"}});
}

TEST_CASE("a system may mix first and second order in time") {
  check_exact({.coordinates = in_t_x,
               .fields = {"u", "v"},
               .equations = {"dt(dt(u)) = dx(dx(u)) + 2*v", "dt(v) = dx(dx(v)) + 2*u"},
               .boundary = {{"start", "u = 0"},
                            {"start", "v = 0"},
                            {"end", "u = sin(1)*exp(t)"},
                            {"end", "dx(v) = cos(1)*exp(t)"}},
               .exact = {"sin(x)*exp(t)", "sin(x)*exp(t)"},
               .data = {"u = 'sin(x)'", "u_t = 'sin(x)'", "v = 'sin(x)'"}});
}

TEST_CASE("boundary-value problems of third and fourth order") {
  check_exact({.equations = {"dx(dx(dx(u))) = -i*u"},
               .boundary = {{"start", "u = 1"}, {"start", "dx(u) = i"}, {"end", "u = exp(i)"}},
               .exact = {"exp(i*x)"}});
  check_exact({.equations = {"dx(dx(exp(x)*dx(dx(u)))) = -2*exp(x)*cos(x)"},
               .boundary = {{"start", "u = 0"},
                            {"start", "dx(u) = 1"},
                            {"end", "dx(dx(u)) = -sin(1)"},
                            {"end", "dx(dx(dx(u))) = -cos(1)"}},
               .exact = {"sin(x)"}});
}

TEST_CASE("evolutions of third and fourth order in space") {
  const std::vector<Formula::Row> hinged{
      {"start", "u = 0"}, {"start", "dx(dx(u)) = 0"}, {"end", "u = 0"}, {"end", "dx(dx(u)) = 0"}};
  check_exact({.coordinates = in_t_x,
               .equations = {"dt(dt(u)) + dx(dx(dx(dx(u)))) = 0"},
               .boundary = hinged,
               .exact = {"sin(pi*x)*cos(pi^2*t)"},
               .data = {"u = 'sin(pi*x)'", "u_t = 0"},
               .keys = {"time.end = 0.25"}});
  check_exact({.coordinates = in_t_x,
               .equations = {"dt(u) = -dx(dx(dx(dx(u))))/100"},
               .boundary = hinged,
               .exact = {"sin(pi*x)*exp(-pi^4*t/100)"}});
  check_exact({.coordinates = in_t_x,
               .equations = {"dt(u) + dx(dx(dx(u))) = 0"},
               .boundary = {{"start", "u = sin(t)"},
                            {"end", "u = sin(1 + t)"},
                            {"end", "dx(u) = cos(1 + t)"}},
               .exact = {"sin(x + t)"}});
}

TEST_CASE("an elliptic constraint inside an evolution needs no data") {
  check_exact(
      {.coordinates = in_t_x,
       .fields = {"u", "p"},
       .equations = {"dt(u) = dx(dx(u))/pi^2 - p", "dx(dx(p)) = -2*pi^2*u"},
       .boundary = {{"start", "u = 0"}, {"end", "u = 0"}, {"start", "p = 0"}, {"end", "p = 0"}},
       .exact = {"sin(pi*x)*exp(-3*t)", "2*sin(pi*x)*exp(-3*t)"},
       .data = {"u = 'sin(pi*x)'"}},
      GENERATE(Settings{}, Settings{"time.slabs=3"}, Settings{"space.domains=2"},
               Settings{"time.basis=chebyshev-gauss"}));
}

TEST_CASE("a field that an algebraic equation gives needs no data and no condition") {
  check_exact({.coordinates = in_t,
               .fields = {"u", "w"},
               .equations = {"dt(u) = w", "w = cos(t)*u"},
               .exact = {"exp(sin(t))", "cos(t)*exp(sin(t))"},
               .data = {"u = 1"}});
  check_exact({.coordinates = in_t_x,
               .fields = {"u", "q"},
               .equations = {"dt(u) + dx(q) = 0", "q = -dx(u)"},
               .boundary = {{"start", "u = 0"}, {"end", "u = sin(1)*exp(-t)"}},
               .exact = {"sin(x)*exp(-t)", "-cos(x)*exp(-t)"},
               .data = {"u = 'sin(x)'"}});
}

TEST_CASE("a second time derivative needs its datum") {
  Formula formula = plucked;
  formula.data.pop_back();
  const Refusal refused = refusal([&] { solve(formula.text()); });
  CHECK(refused.status == Status::bad_input);
  CHECK_THAT(refused.message, Catch::Contains("u_t"));
}

TEST_CASE("a beam and a string take as many conditions as their order") {
  for (Formula formula : {beam, plucked}) {
    const std::string extra = "boundary[" + std::to_string(formula.boundary.size()) + "]";
    formula.boundary.push_back({"end", "dx(dx(u)) + dx(u) = 0"});
    check_refused(formula, extra, "too many");
    formula.boundary.resize(formula.boundary.size() - 2);
    check_refused(formula, "equation", "too few");
  }
}

TEST_CASE("a field cannot have the name of another's initial rate") {
  check_refused({.coordinates = in_t,
                 .fields = {"u", "u_t"},
                 .equations = {"dt(dt(u)) = u_t", "dt(u_t) = u"},
                 .data = {"u = 1", "u_t = 0"}},
                "fields[1]", "rename");
}
