// Two space coordinates, with and without time.
#include "formula_runs.hpp"

using namespace spinfinity;
using namespace spinfinity::test;

namespace {

/// A problem whose field has its exact values on the faces that are named.
Formula with_values(const std::string& coordinates, const std::string& equation,
                    const std::string& exact,
                    const std::vector<std::string>& faces = {"x.start", "x.end", "y.start",
                                                             "y.end"}) {
  Formula formula{.coordinates = coordinates, .equations = {equation}, .exact = {exact}};
  for (const std::string& face : faces) formula.boundary.push_back({face, "u = " + exact});
  return formula;
}

Formula poisson() {
  Formula formula = with_values(in_x_y, "dx(dx(u)) + dy(dy(u)) = -3/4*sin(x + 1)*exp(y/2)",
                                "sin(x + 1)*exp(y/2)");
  formula.keys = {"space.y.start = -1", "space.y.end = 0.5"};
  return formula;
}

const std::string laplace = "dx(dx(u)) + dy(dy(u)) = 0";
const std::string heat = "dt(u) = dx(dx(u)) + dy(dy(u))";

}  // namespace

TEST_CASE("Poisson's equation on a rectangle, however it is discretised") {
  check_exact(
      poisson(),
      GENERATE(Settings{}, Settings{"space.x.n=14", "space.y.n=17"},
               Settings{"space.x.basis=chebyshev-gauss", "space.y.basis=chebyshev-radau"},
               Settings{"space.y.map={plugin='sinh', strength=1}"}, Settings{"space.x.domains=3"},
               Settings{"space.x.domains=2", "space.y.domains=[0]"}));
}

TEST_CASE("the rectangle reaches thirty digits") { check_thirty_digits(poisson()); }

TEST_CASE("a probe and a derived output in the plane") {
  const Result result = solve(
      poisson().text(), {"output.probes=[{x=0.3, y=-0.4}]", "output.derived={twist='dx(dy(u))'}"});
  CHECK(std::abs(probed(result, 0, "u").number() - std::sin(1.3) * std::exp(-0.2)) <= 1e-11);
  CHECK(std::abs(probed(result, 0, "twist").number() - std::cos(1.3) * std::exp(-0.2) / 2) <=
        1e-10);
}

TEST_CASE("faces with derivatives meet at corners") {
  check_exact({.coordinates = in_x_y,
               .equations = {laplace},
               .boundary = {{"x.start", "dx(u) = cos(y)"},
                            {"x.end", "dx(u) + u = 2*exp(1)*cos(y)"},
                            {"y.start", "dy(u) = 0"},
                            {"y.end", "u = exp(x)*cos(1)"}},
               .exact = {"exp(x)*cos(y)"}});
}

TEST_CASE("coefficients in the plane may be mixed, varying or complex") {
  check_exact(with_values(in_x_y,
                          "(2 + x*y)*dx(dx(u)) + dx(dy(u)) + dy(dy(u)) = -(8 + x*y)*sin(x + 2*y)",
                          "sin(x + 2*y)"));
  check_exact(with_values(in_x_y, "dx(dx(u)) + dy(dy(u)) = (2*i - 1)*u", "exp((1 + i)*x + i*y)"));
}

TEST_CASE("a system in the plane") {
  Formula formula = with_values(in_x_y, "dx(dx(u)) + dy(dy(u)) = -2*dx(v)", "cos(x)*cos(y)");
  formula.fields.emplace_back("v");
  formula.equations.emplace_back("dx(dx(v)) + dy(dy(v)) = 2*dx(u)");
  formula.exact.emplace_back("sin(x)*cos(y)");
  for (const char* face : {"x.start", "x.end", "y.start", "y.end"})
    formula.boundary.push_back({face, "v = sin(x)*cos(y)"});
  check_exact(formula);
}

TEST_CASE("a line source, and a line between two materials") {
  Formula kinked = with_values(in_x_y, laplace, "exp(-abs(x - 0.3))*cos(y)");
  kinked.boundary.push_back({"{ x = 0.3 }", "jump(dx(u)) = -2*cos(y)"});
  check_exact(kinked);
  Formula materials = with_values(in_x_y, "dx(k*dx(u)) + dy(k*dy(u)) = 0",
                                  "cos(x)*(cosh(y - 0.4) + sinh(y - 0.4)/k)");
  materials.keys = {"equation.parameters.k = '1 + 3*heaviside(y - 0.4)'"};
  check_exact(materials);
}

TEST_CASE("one or both coordinates may be periodic") {
  check_exact(with_values(in_x_y, laplace, "exp(-x)*sin(y + 1)", {"x.start", "x.end"}),
              {"space.y.periodic=true", "space.y.end=2*pi",
               GENERATE("space.y.domains=1", "space.y.domains=3")});
  check_exact(
      with_values(in_x_y, "dx(dx(u)) + dy(dy(u)) - u = -3*sin(x + y + 1)", "sin(x + y + 1)", {}),
      {"space.x.periodic=true", "space.x.end=2*pi", "space.y.periodic=true", "space.y.end=2*pi"});
}

TEST_CASE("a disk in polar coordinates has an axis and a seam") {
  check_exact(
      with_values("{ space = ['r', 'phi'] }", "dr(dr(u)) + dr(u)/r + dphi(dphi(u))/r^2 + u = 0",
                  "besselj(0, r) + besselj(1, r)*sin(phi + 1)", {"r.end"}),
      {"space.phi.periodic=true", "space.phi.end=2*pi"});
}

TEST_CASE("a strip may be infinite") {
  Formula strip = with_values(in_x_y, laplace, "exp(-x)*sin(y)", {"x.start", "y.start", "y.end"});
  strip.boundary.push_back({"x.end", "u = 0"});
  check_exact(strip, {"space.x.end=inf", "space.x.map=logarithmic"});
}

TEST_CASE("heat in 2+1 dimensions") {
  Formula formula = with_values(in_t_x_y, heat, "sin(x + 1)*cos(y)*exp(-2*t)");
  formula.keys = {"time.end = 0.1"};
  check_exact(formula, GENERATE(Settings{}, Settings{"time.slabs=2", "space.x.domains=2"}));
}

TEST_CASE("waves in 2+1 dimensions") {
  const Settings small{"time.end=0.1", "space.x.end=0.5", "space.y.end=0.5"};
  Formula membrane =
      with_values(in_t_x_y, "dt(dt(u)) = dx(dx(u)) + dy(dy(u))", "sin(0.6*x + 0.8*y - t)");
  membrane.data = {"u = 'sin(0.6*x + 0.8*y)'", "u_t = '-cos(0.6*x + 0.8*y)'"};
  check_exact(membrane, small);
  check_exact(
      with_values(in_t_x_y, "dt(u) + 2*dx(u) - dy(u) = 0", "sin(x + y - t)", {"x.start", "y.end"}),
      small);
}

TEST_CASE("a face with too many conditions, or with none, is refused") {
  Formula formula = GENERATE(poisson(), with_values(in_t_x_y, heat, "sin(x)*exp(-t)"));
  formula.boundary.push_back({"y.end", "dy(u) = 0"});
  check_refused(formula, "boundary[4]", "too many");
  formula.boundary.resize(3);
  check_refused(formula, "equation", "too few");
}

TEST_CASE("a row that contradicts another on its face, or that names no face, is refused") {
  Formula formula = poisson();
  formula.boundary.back() =
      GENERATE(Formula::Row{"y.start", "u = 7"}, Formula::Row{"end", "u = 0"},
               Formula::Row{"z.end", "u = 0"}, Formula::Row{"0.3", "jump(u) = 1"},
               Formula::Row{"{ x = 2 }", "jump(u) = 1"});
  check_refused(formula, "boundary[3]");
}

TEST_CASE("a wave's condition on a face where it leaves is refused") {
  check_refused(with_values(in_t_x_y, "dt(u) + 2*dx(u) - dy(u) = 0", "sin(x + y - t)",
                            {"x.start", "y.end", "x.end"}),
                "boundary[2]");
}
