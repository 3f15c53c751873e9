// More coordinates, higher derivatives, and rows that are not plain evolution equations.
#include "plugins/solvers/checks.hpp"

namespace spinfinity::test {
namespace {

void check_tensor_refuses(Model model, const std::string& words) {
  CHECK_THROWS_MATCHES(LoadedSolver("tensor").accepts(model.table()), LoadedSolver::Stopped,
                       stops(SPF_BAD_INPUT, words));
}

TEST_CASE("lu and bicgstab-sdirk take time and two space coordinates") {
  const std::string name = GENERATE("lu", "bicgstab-sdirk");
  CAPTURE(name);
  CHECK(recovery_error(name, membrane(7, 9, 6), 2) < 1e-10);
  const Mixed in_space = [](const Point& p) { return 1 + p[1] * p[2] * p[2]; };
  CHECK(recovery_error(name, membrane(9, 6, 7, in_space)) < 1e-10);
  const Mixed in_all = [](const Point& p) { return 1 + p[0] * p[1] + p[2]; };
  CHECK(recovery_error(name, membrane(6, 8, 7, in_all)) < 1e-10);
}

TEST_CASE("tensor refuses three coordinates with a mixed derivative") {
  check_tensor_refuses(membrane(5, 5, 5), "a sum of two products");
}

TEST_CASE("every solver takes two space coordinates where one has no boundary rows") {
  const std::string name = any_solver();
  const bool x_first = GENERATE(true, false);
  CAPTURE(name, x_first);
  CHECK(recovery_error(name, degenerate_poisson(11, 14, x_first), 9) < 1e-11);
}

TEST_CASE("boundary rows on all four sides are for lu and bicgstab-sdirk") {
  CHECK(recovery_error("lu", poisson(11, 14), 2) < 1e-12);
  CHECK(recovery_error("bicgstab-sdirk", poisson(11, 14), 2) < 1e-12);
  check_tensor_refuses(poisson(11, 14), "more than two different operators along each coordinate");
}

TEST_CASE("every solver takes third and fourth derivatives, with rows at inset nodes") {
  const std::string name = any_solver();
  CAPTURE(name);
  CHECK(recovery_error(name, hyperdiffusion(16, 9), 9) < 1e-10);
  CHECK(recovery_error(name, dispersion(16, 9), 9) < 1e-10);
}

TEST_CASE("every solver takes a fourth derivative that needs no boundary rows") {
  const std::string name = any_solver();
  // Of degree 4 it is triangular on coefficients, and of degree 5 it is not.
  const double tilt = GENERATE(0.0, 0.5);
  CAPTURE(name, tilt);
  Model model(1);
  model.add_axis(SPF_TIME, Grid::radau, 9);
  model.add_axis(SPF_SPACE, Grid::lobatto, 24);
  const auto width = [](double x) { return x * (1 - x); };
  const auto weight = [&](double x) { return 1e-3 * (1 + tilt * x); };
  model.add(0, 0, 1, {{slope}, {}});
  model.add(0, 0, 1, {{}, {fourth, [&](double x) { return weight(x) * width(x) * width(x); }}});
  model.add(0, 0, 4, {{}, {third, [&](double x) { return weight(x) * width(x) * (1 - 2 * x); }}});
  model.add(0, 0, -1, {{}, {curvature, width}});
  const double error = recovery_error(name, std::move(model));
  CHECK(error < 1e-10);
}

TEST_CASE("every solver takes fields with no time derivative") {
  const std::string name = any_solver();
  CAPTURE(name);
  CHECK(recovery_error(name, heat_with_potential(14, 10), 9) < 1e-11);
  CHECK(recovery_error(name, constrained_drift(6, 12), 9) < 1e-10);
}

TEST_CASE("every solver takes boundary rows that combine evolution equations") {
  const std::string name = any_solver();
  CAPTURE(name);
  CHECK(recovery_error(name, characteristic_wave(15, 12), 9) < 1e-11);
}

TEST_CASE("one factorisation serves many right sides at once, and then single ones") {
  const std::string name = GENERATE("lu", "tensor");
  const int count = GENERATE(41, 200);
  const int shape = GENERATE(0, 1, 2);
  CAPTURE(name, count, shape);
  Model model = shape == 0   ? characteristic_wave(13, 7)
                : shape == 1 ? hyperdiffusion(10, 8)
                             : regge_wheeler(17, 7);
  LoadedSolver solver(name);
  solver.factor(model.table());
  for (const int sides : {count, 1, 1, 2}) {
    Known known(model, sides);
    solver.solve(known.right_sides);
    CHECK(distance(known.right_sides, known.solutions) < 1e-11);
  }
}

}  // namespace
}  // namespace spinfinity::test
