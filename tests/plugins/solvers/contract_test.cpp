// What the host expects of every solver.
#include <future>

#include "plugins/solvers/checks.hpp"

namespace spinfinity::test {
namespace {

Model on_one_axis(int role, std::size_t fields) {
  Model model(fields);
  model.add_axis(role, Grid::lobatto, 21);
  return model;
}

Model oscillator() {
  Model model = on_one_axis(SPF_TIME, 2);
  model.add(0, 0, 1, {{slope}});
  model.add(0, 1, -1, {{}});
  model.add(1, 1, 1, {{slope}});
  model.add(1, 0, 9, {{value, [](double t) { return std::exp(t); }}});
  return model;
}

Model boundary_value_problem() {
  Model model = on_one_axis(SPF_SPACE, 1);
  model.add(0, 0, 1, {{curvature, [](double x) { return x > 0 && x < 1 ? 2 + x : 0; }}});
  model.add(0, 0, 1, {{value, [](double x) { return x < 1 ? 1 : 0; }}});
  model.add(0, 0, 1, {{slope_at_end, [](double x) { return x < 1 ? 0 : 1; }}});
  return model;
}

std::vector<double> solve_once(const std::string& name, Model model, std::size_t threads,
                               int count) {
  spf_operator& op = model.table();
  op.threads = threads;
  LoadedSolver solver(name);
  solver.factor(op);
  std::vector<double> vectors = Known(model, count).right_sides;
  solver.solve(vectors);
  return vectors;
}

TEST_CASE("every solver recovers known solutions in space and time") {
  const std::string name = any_solver();
  CAPTURE(name);
  const double bound = name == "bicgstab-sdirk" ? 1e-11 : 1e-12;
  for (const Grid grid : {Grid::lobatto, Grid::radau, Grid::gauss, Grid::uneven}) {
    CHECK(recovery_error(name, beta(3, 7, 14, grid), 2) < bound);
  }
  CHECK(recovery_error(name, beta(2, 6, 25, Grid::radau, power_map(4))) < bound);
  CHECK(recovery_error(name, beta(2, 6, 25, Grid::lobatto, exp_map())) < bound);
  CHECK(recovery_error(name, beta(2, 2, 1)) < bound);
  CHECK(recovery_error(name, regge_wheeler(20, 11)) < bound);
  CHECK(recovery_error(name, heat(18, 12)) < 1e-11);
  CHECK(recovery_error(name, flat_wave(2, 14, Grid::gauss)) < 1e-11);
}

TEST_CASE("every solver takes one coordinate alone") {
  const std::string name = any_solver();
  CAPTURE(name);
  CHECK(recovery_error(name, oscillator(), 9) < 1e-12);
  CHECK(recovery_error(name, boundary_value_problem(), 9) < 1e-11);

  // A forcing of unknown strength, fixed by the last value.
  Model bordered = oscillator();
  std::vector<double> row(43);
  row[20] = 1;
  bordered.add_scalar(std::vector<double>(42, 1.0), row);
  const double error = recovery_error(name, std::move(bordered), 3);
  CHECK(error < 1e-12);
}

TEST_CASE("the scales of equations and of right sides do not matter") {
  const std::string name = any_solver();
  CAPTURE(name);
  Model model = on_one_axis(SPF_TIME, 2);
  model.add(0, 0, 1e-30, {{slope}});
  model.add(0, 1, 1e-30, {{}});
  model.add(1, 1, 1e30, {{}});  // An algebraic row.
  model.add(1, 0, 1e30, {{value, [](double t) { return t; }}});
  LoadedSolver solver(name);
  solver.factor(model.table());
  const Known known(model, 1);
  for (const double scale : {1e-250, 1.0, 1e250}) {
    std::vector<double> vector = known.right_sides;
    for (double& entry : vector) entry *= scale;
    solver.solve(vector);
    for (double& entry : vector) entry /= scale;
    CHECK(distance(vector, known.solutions) < 1e-12);
  }
  std::vector<double> zero(known.solutions.size());
  solver.solve(zero);
  CHECK(zero == std::vector<double>(zero.size()));
}

TEST_CASE("a right side that is all noise is solved, as refinement needs") {
  const std::string name = any_solver();
  CAPTURE(name);
  Model model = GENERATE(true, false) ? beta(2, 8, 16) : regge_wheeler(24, 9);
  LoadedSolver solver(name);
  solver.factor(model.table());
  std::vector<double> noise(model.table().unknown_count);
  for (std::size_t i = 0; i < noise.size(); ++i) noise[i] = std::sin(1.0 * i * i);
  std::vector<double> solution = noise;
  solver.solve(solution);
  CHECK(distance(model.apply(solution), noise) < 1e-9);
}

TEST_CASE("every solver reports a singular system") {
  const std::string name = any_solver();
  CAPTURE(name);
  const auto check_singular = [&](Model model) {
    CHECK_THROWS_MATCHES(recovery_error(name, std::move(model)), LoadedSolver::Stopped,
                         stops(SPF_NUMERICAL, "singular"));
  };
  // Its right side is consistent, so no residual would show this one.
  check_singular(flat_wave(0, 16, Grid::radau));

  Model no_boundary_rows = on_one_axis(SPF_SPACE, 1);
  no_boundary_rows.add(0, 0, 1, {{curvature}});
  check_singular(std::move(no_boundary_rows));

  Model repeated = on_one_axis(SPF_TIME, 2);
  for (const std::size_t row : {0, 1}) {
    repeated.add(row, 0, 1 + 0.1 * row, {{slope}});
    repeated.add(row, 1, 3 + 0.3 * row, {{slope}});
  }
  check_singular(std::move(repeated));

  Model empty_row = on_one_axis(SPF_TIME, 2);
  empty_row.add(0, 0, 1, {{slope}});
  check_singular(std::move(empty_row));
}

TEST_CASE("the same settings give the same bits, beside other solves too") {
  const std::string name = any_solver();
  CAPTURE(name);
  const auto run = [&](std::size_t threads) {
    return solve_once(name, beta(2, 8, 16), threads, 3);
  };
  auto beside = std::async(std::launch::async, run, 2);
  const std::vector<double> alone = run(1);
  CHECK((run(2) == beside.get()));
  CHECK((run(1) == alone));
}

TEST_CASE("threads do not change what the structured solvers return") {
  CHECK((solve_once("tensor", beta(2, 20, 30), 2, 83) ==
         solve_once("tensor", beta(2, 20, 30), 1, 83)));
  CHECK((solve_once("tensor", heat(90, 16), 2, 1) == solve_once("tensor", heat(90, 16), 1, 1)));
  CHECK((solve_once("bicgstab-sdirk", beta(2, 10, 20), 2, 3) ==
         solve_once("bicgstab-sdirk", beta(2, 10, 20), 1, 3)));
}

TEST_CASE("an interrupt stops long work") {
  const std::string name = any_solver();
  CAPTURE(name);
  Model model = heat(12, 8);
  spf_operator& op = model.table();
  op.progress = [](const spf_operator*, double) { return 1; };
  CHECK_THROWS_MATCHES(LoadedSolver(name).factor(op), LoadedSolver::Stopped,
                       stops(SPF_SYSTEM, "interrupted"));
}

TEST_CASE("the costs lead to the solver that suits") {
  const auto seconds = [](const std::string& name, Model model) {
    return LoadedSolver(name).accepts(model.table()).seconds;
  };
  CHECK(seconds("tensor", beta(2, 26, 51)) < 1e-3);
  CHECK(seconds("lu", beta(2, 26, 51)) > 1);
  CHECK(seconds("lu", outflow(40, 40)) < seconds("bicgstab-sdirk", outflow(40, 40)));
  CHECK(seconds("lu", outflow(80, 80)) > seconds("bicgstab-sdirk", outflow(80, 80)));
}

TEST_CASE("lu refuses a matrix that LAPACK cannot index") {
  Model model = beta(2, 100, 100);
  CHECK(LoadedSolver("lu").accepts(model.table()).bytes > 2e10);
  CHECK_THROWS_MATCHES(LoadedSolver("lu").factor(model.table()), LoadedSolver::Stopped,
                       stops(SPF_BAD_INPUT, "50000"));
}

}  // namespace
}  // namespace spinfinity::test
