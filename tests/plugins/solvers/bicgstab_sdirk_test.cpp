#include "plugins/solvers/checks.hpp"

namespace spinfinity::test {
namespace {

struct Iterated {
  spf_solve_report report;
  double error;
};

Iterated iterate(Model model, const std::map<std::string, std::string>& options = {}) {
  LoadedSolver solver("bicgstab-sdirk", options);
  solver.factor(model.table());
  Known known(model, 1);
  const spf_solve_report report = solver.solve(known.right_sides);
  return {report, distance(known.right_sides, known.solutions)};
}

TEST_CASE("bicgstab-sdirk needs few iterations at the paper's size") {
  const Iterated outcome = iterate(beta(2, 26, 51));
  CHECK(outcome.error < 1e-11);
  CHECK(outcome.report.iterations <= 40);
}

TEST_CASE("bicgstab-sdirk takes coefficients that do not separate") {
  CHECK(iterate(outflow(30, 30)).error < 1e-12);
}

TEST_CASE("one march is exact for a solution linear in time, with two space coordinates") {
  const Mixed steady = [](const Point& p) { return 1 + p[1] * p[2]; };
  const Mixed changing = [](const Point& p) { return 1 + p[0] * p[1] + p[2]; };
  for (const Mixed& speed : {steady, changing}) {
    Model model = membrane(5, 7, 6, speed);
    LoadedSolver solver("bicgstab-sdirk", {{"tolerance", "0.1"}});
    solver.factor(model.table());
    std::vector<double> linear;
    for (const int field : {0, 1}) {
      for (const auto& [t, x, y] : model.points())
        linear.push_back(t * std::cos(field + x - 2 * y * (1 + x)));
    }
    std::vector<double> found = model.apply(linear);
    CHECK(solver.solve(found).iterations == 1);
    CHECK(distance(found, linear) < 1e-11);
  }
}

TEST_CASE("coefficients that do not depend on time take a third of the stage matrices") {
  const auto bytes = [](const Mixed& speed) {
    return LoadedSolver("bicgstab-sdirk").accepts(membrane(30, 30, 10, speed).table()).bytes;
  };
  CHECK(bytes([](const Point& p) { return 1 + p[1] * p[2]; }) <
        bytes([](const Point& p) { return 1 + p[0] * p[2]; }) / 2);
}

TEST_CASE("GMRES finishes what BiCGStab does not solve in 30 iterations") {
  Model model = beta(2, 20, 30);
  LoadedSolver solver("bicgstab-sdirk");
  solver.factor(model.table());
  std::vector<double> rough(model.table().unknown_count);
  for (std::size_t i = 0; i < rough.size(); ++i) rough[i] = std::cos(0.7 * i * i);
  std::vector<double> found = model.apply(rough);
  CHECK(solver.solve(found).iterations > 30);
  CHECK(distance(found, rough) < 1e-9);
}

TEST_CASE("the march is of third order") {
  // So loose a tolerance stops after one march, whose error falls eightfold as the nodes double.
  const auto after_one = [](std::size_t time) {
    const Iterated outcome = iterate(outflow(8, time), {{"tolerance", "0.1"}});
    REQUIRE(outcome.report.iterations == 1);
    return outcome.error;
  };
  CHECK(after_one(20) / after_one(40) > 6);
}

TEST_CASE("a looser tolerance takes fewer iterations, and is reported") {
  const Iterated loose = iterate(beta(2, 10, 20), {{"tolerance", "1e-5"}});
  CHECK(loose.report.iterations < iterate(beta(2, 10, 20)).report.iterations);
  CHECK(loose.report.tolerance == 1e-5);
  CHECK(loose.error < 1e-3);
}

TEST_CASE("a tolerance below round-off ends at round-off, and reports that") {
  const Iterated outcome = iterate(beta(2, 10, 20), {{"tolerance", "1e-30"}});
  CHECK(outcome.report.tolerance > 1e-18);
  CHECK(outcome.report.tolerance < 1e-13);
  CHECK(outcome.error < 1e-13);
}

TEST_CASE("too few iterations are a numerical failure") {
  CHECK_THROWS_MATCHES(iterate(beta(2, 10, 20), {{"max_iterations", "2"}}), LoadedSolver::Stopped,
                       stops(SPF_NUMERICAL, "did not converge: after 2 iterations"));
}

TEST_CASE("bicgstab-sdirk refuses second derivatives in time") {
  Model model = outflow(6, 6);
  model.add(0, 0, 1, {{curvature}, {}});
  CHECK_THROWS_MATCHES(LoadedSolver("bicgstab-sdirk").accepts(model.table()), LoadedSolver::Stopped,
                       stops(SPF_BAD_INPUT, "first order in time"));
}

}  // namespace
}  // namespace spinfinity::test
