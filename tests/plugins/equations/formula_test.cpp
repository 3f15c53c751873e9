#include "harness/catch.hpp"
#include "harness/spin_runs.hpp"

using namespace spinfinity;
using namespace spinfinity::test;

using Catch::Contains;

namespace {

const std::string wave = R"toml(
[equation]
plugin = "formula"
coordinates = ["t", "x"]
fields = ["u", "v"]
parameters = { omega = "c*k", c = 0.5, k = "pi/2" }
equations = ["dt(u) = v", "dt(v) = c^2*dx(dx(u))"]
boundary = [{ at = "start", equation = "u = 0" }, { at = "end", equation = "dx(u) = 0" }]
[data]
u = "sin(k*x)"
v = 0
[exact]
u = "sin(k*x)*cos(omega*t)"
)toml";

// One field u, whose data are its exact solution at the start.
std::string scalar(const std::string& equation, const std::string& exact,
                   const std::string& start = "", const std::string& end = "",
                   const std::string& coordinates = "['t', 'x']") {
  std::string boundary;
  if (!start.empty()) boundary += "{ at = 'start', equation = '" + start + "' },";
  if (!end.empty()) boundary += "{ at = 'end', equation = '" + end + "' },";
  return "exact.u = '" + exact + "'\n" + (coordinates[0] == '[' ? "data.u = '" + exact + "'" : "") +
         "\n[equation]\nplugin = 'formula'\nfields = ['u']\ncoordinates = " + coordinates +
         "\nequations = ['" + equation + "']\nboundary = [" + boundary + "]";
}

const std::string in_space = "{ space = 'x' }";

}  // namespace

TEST_CASE("the wave equation, however it is discretised") {
  const Settings settings =
      GENERATE(Settings{}, Settings{"solver=lu"}, Settings{"solver=bicgstab-sdirk"},
               Settings{"space.basis=chebyshev-gauss"}, Settings{"time.basis=chebyshev-lobatto"},
               Settings{"time.end=20", "time.slabs=10"}, Settings{"time.end=-2"});
  CAPTURE(settings);
  CHECK(distance_from_exact(solve(wave, settings)) <= 1e-11);
}

TEST_CASE("a formula reaches forty digits, with its decimals and parameters exact") {
  CHECK(distance_from_exact(
            solve(wave, {"accuracy.tolerance=1e-40", "equation.parameters.c=0.1"})) <= 1e-40);
}

TEST_CASE("scalar problems match their exact solutions") {
  const std::string text = GENERATE(
      scalar("dt(u) + dx(u) = 0", "sin(3*(x - t))", "u = -sin(3*t)"),
      scalar("dt(u) = dx(u)", "exp(x + t)", "", "u = exp(1 + t)"),
      scalar("dt(u) = dx(dx(u))/10", "sin(pi*x)*exp(-pi^2*t/10)", "u = 0", "u = 0"),
      scalar("dt(u) = dx(dx(u))", "cos(pi*x)*exp(-pi^2*t)", "dx(u) = 0", "dx(u) = 0"),
      scalar("dt(u) = dx(dx(u)) + 2/x*dx(u)", "sin(pi*x)/x*exp(-pi^2*t)", "dx(u) = 0", "u = 0"),
      scalar("dt(u) - cos(x + t) = (2 + sin(x*t))*(cos(x + t) - dx(u))", "sin(x + t)",
             "u = sin(t)"),
      scalar("i*dt(u) = -dx(dx(u))", "sin(pi*x)*exp(-i*pi^2*t)", "u = 0", "u = 0"),
      scalar("dx(dx(u)) + u = 0", "sin(x)", "u = 0", "u + dx(u) = sin(1) + cos(1)", in_space),
      scalar("dx(dx(u)) = (3 + 4*i)*u", "exp((2 + i)*x)", "u = 1", "u = exp(2 + i)", in_space),
      scalar("x*dx(u) + 2*u = 5*x^3", "x^3", "", "", in_space),
      scalar("dt(u) = 2*i*u", "exp(2*i*t)", "", "", "['t']"),
      scalar("dt(u) = -u + i*t", "exp(-t) + i*(t - 1)", "", "", "['t']"));
  CAPTURE(text);
  CHECK(distance_from_exact(solve(text)) <= 1e-11);
}

TEST_CASE("a time map goes with boundary conditions") {
  const std::string heat =
      scalar("dt(u) = dx(dx(u))/10", "sin(pi*x)*exp(-pi^2*t/10)", "u = 0", "u = 0");
  CHECK(distance_from_exact(solve(heat, {"time.map=power"})) <= 1e-11);
  CHECK(distance_from_exact(solve(wave, {"time.map=power"})) <= 1e-11);
}

TEST_CASE("first-order systems find the equations that their conditions replace") {
  const Settings system{
      "equation.equations=['dt(u) = dx(v)', 'dt(v) = dx(u)']", "data.v=0",
      "exact.u=sin(k*x)*cos(k*t)",
      "equation.boundary=[{at='start', equation='u = 0'}, {at='end', equation='v = 0'}]",
      "equation.constraints=['dx(dx(u)) + k^2*u']"};
  const Result result = solve(wave, system);
  CHECK(distance_from_exact(result) <= 1e-11);
  CHECK(summary_number(result, "constraint_max") < 1e-8);
  Settings violated = system;
  violated.emplace_back("equation.constraints=['dt(u) - dx(v) = 0.25']");
  CHECK(summary_number(solve(wave, violated), "constraint_max") == Approx(0.25));
}

TEST_CASE("the spin-2 system typed as a formula is the spin-2 system") {
  const Result typed = solve(config("examples/spin2-as-formula.toml"));
  const Result built_in =
      beta({"data.beta0=1 + rho", "data.beta4=1 + rho", "output.probes=[{tau=1, rho=0.5}]"});
  CHECK(summary_text(typed, "plugins.solver") == "tensor");
  CHECK(summary_number(typed, "constraint_max") < 1e-11);
  for (int n = 0; n < 5; ++n) {
    const std::string index = std::to_string(n);
    CHECK(probed(typed, 0, "u" + index).number() ==
          Approx(probed(built_in, 0, "beta" + index).number()).epsilon(1e-12));
  }
}

TEST_CASE("what cannot work is refused, with its place") {
  const auto [text, place, reason] = GENERATE(table<std::string, std::string, std::string>({
      {scalar("dt(u) = 2*w", "1"), "equations[0]: at column 11", "unknown name 'w'"},
      {scalar("dt(dt(u)) = u", "1"), "data.u_t", "missing"},
      {scalar("dt(u) = dx(dx(dx(dx(dx(u)))))", "1"), "equations[0]", "up to the fourth"},
      {scalar("dt(u) + dx(u) = 0", "1"), "equation", "too few"},
      {scalar("dt(u) + dx(u) = 0", "1", "", "u = 1"), "boundary[0]", "wrong end"},
      {scalar("dt(u) + dx(u) = 0", "1", "u = 1", "u = 1"), "boundary[1]", "too many"},
      {scalar("dt(u) + (t - 0.5)*dx(u) = 0", "1", "", "u = 1"), "boundary[0]", "part of the time"},
      {scalar("dt(u) = dx(dx(u))", "1", "u = 1"), "boundary[0]", "too few"},
      {scalar("dt(u) = -dx(dx(u))", "1", "u = 1", "u = 1"), "equation", "well-posed"},
      {scalar("dx(dx(u)) = 0", "1", "u = 1", "", in_space), "boundary[0]", "too few"},
      {scalar("dx(u) = 0", "1", "u = 1", "u = 1", in_space), "boundary[1]", "too many"},
      {scalar("dt(u) = 0", "1", "u = 1", "", "['t']"), "boundary[0]", "no boundary condition"},
  }));
  const std::string& file = text;
  const Refusal refused = refusal([&] { solve(file); });
  CHECK(refused.status == Status::bad_input);
  CHECK_THAT(refused.message, Contains("test.toml:") && Contains(place) && Contains(reason));
}

TEST_CASE("conditions that leave an entering wave free are refused") {
  const Refusal refused = refusal([] {
    solve(wave,
          {"equation.equations=['dt(u) = dx(u)', 'dt(v) + dx(v) = u']",
           "equation.boundary=[{at='start', equation='u = 0'}, {at='end', equation='v = 0'}]"});
  });
  CHECK_THAT(refused.message, Contains("do not fix what enters"));
}

TEST_CASE("parameters in a cycle are refused") {
  CHECK_THAT(refusal([] { solve(wave, {"equation.parameters.c=omega"}); }).message,
             Contains("cycle"));
}

TEST_CASE("a singular system is a numerical failure, even if it is consistent") {
  const std::string text =
      GENERATE(scalar("dx(dx(u)) = cos(pi*x)", "0", "dx(u) = 0", "dx(u) = 0", in_space),
               scalar("dx(dx(u)) + pi^2*u = 0", "0", "u = 0", "u = 0", in_space));
  const std::string solver = GENERATE("auto", "lu");
  CAPTURE(text, solver);
  CHECK(refusal([&] { solve(text, {"solver=" + solver}); }).status == Status::numerical);
}
