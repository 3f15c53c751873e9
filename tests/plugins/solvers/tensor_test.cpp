#include "plugins/solvers/checks.hpp"

namespace spinfinity::test {
namespace {

TEST_CASE("tensor is accurate at the paper's size, with and without row exchanges") {
  for (const int ell : {2, 5, 10}) CHECK(recovery_error("tensor", beta(ell, 26, 51)) < 1e-13);
  // The problem itself amplifies rounding ten million times here.
  CHECK(recovery_error("tensor", beta(32, 26, 81)) < 1e-8);
  CHECK(recovery_error("tensor", regge_wheeler(100, 24)) < 1e-12);
}

TEST_CASE("tensor takes any number of right sides") {
  const int count = GENERATE(1, 2, 3, 7, 8, 9, 11, 16, 67);
  CAPTURE(count);
  CHECK(recovery_error("tensor", beta(2, 6, 13), count) < 1e-13);
  CHECK(recovery_error("tensor", regge_wheeler(17, 7), count) < 1e-12);
  CHECK(recovery_error("tensor", heat(13, 7), count) < 1e-12);
}

TEST_CASE("tensor gives the same bits before and after it keeps its factors") {
  Model model = beta(4, 9, 20);
  LoadedSolver solver("tensor");
  solver.factor(model.table());
  const Known known(model, 1);
  std::vector<double> first = known.right_sides;
  solver.solve(first);
  for (int repeat = 0; repeat < 12; ++repeat) {
    std::vector<double> again = known.right_sides;
    solver.solve(again);
    CHECK((again == first));
  }
}

TEST_CASE("tensor's memory grows with the unknowns wherever the coefficients are polynomials") {
  const auto bytes_each = [](Model model) {
    const spf_operator& op = model.table();
    return LoadedSolver("tensor").accepts(op).bytes / op.unknown_count;
  };
  for (const Grid grid : {Grid::lobatto, Grid::radau, Grid::gauss})
    CHECK(bytes_each(beta(2, 40, 80, grid)) < 100);
  CHECK(bytes_each(beta(2, 40, 80, Grid::radau, power_map(6))) < 100);
  CHECK(bytes_each(regge_wheeler(100, 24)) < 200);
  CHECK(bytes_each(beta(2, 40, 80, Grid::radau, exp_map())) > 1000);
}

TEST_CASE("tensor triangulates a pencil in space whose terms are both singular") {
  Model model(1);
  model.add_axis(SPF_TIME, Grid::radau, 14);
  model.add_axis(SPF_SPACE, Grid::lobatto, 9);
  const Profile left = [](double x) { return x < 0.6 ? 1 + x : 0; };
  const Profile right = [](double x) { return x > 0.3 ? std::exp(x) : 0; };
  model.add(0, 0, 1, {{slope, [](double t) { return 2 + t; }}, {value, left}});
  model.add(0, 0, 1, {{slope}, {value, right}});
  model.add(0, 0, 0.5, {{}, {value, [&](double x) { return right(x) / 3; }}});
  const double error = recovery_error("tensor", std::move(model));
  CHECK(error < 1e-12);
}

TEST_CASE("tensor takes a band of blocks, if one coordinate has polynomial coefficients") {
  const int count = GENERATE(1, 11);
  Model model(2);
  model.add_axis(SPF_TIME, Grid::radau, 18);
  model.add_axis(SPF_SPACE, Grid::gauss, 14);
  for (const std::size_t row : {0, 1}) {
    model.add(row, row, 1, {{slope, [](double t) { return 2 + t; }}, {value}});
    model.add(row, row, 1,
              {{value, [](double t) { return t; }},
               {slope, [](double x) { return -std::sin(3 * x) * (1 - x); }}});
    model.add(row, 1 - row, 1, {{}, {value, [](double x) { return std::exp(x); }}});
  }
  const double error = recovery_error("tensor", std::move(model), count);
  CHECK(error < 1e-12);
}

TEST_CASE("tensor says why it refuses") {
  const auto check_refusal = [](Model model, const std::string& words) {
    CHECK_THROWS_MATCHES(LoadedSolver("tensor").accepts(model.table()), LoadedSolver::Stopped,
                         stops(SPF_BAD_INPUT, words));
  };
  check_refusal(outflow(8, 8), "not a product");
  Model three_terms = heat(8, 8);
  three_terms.add(0, 0, 1, {{value, [](double t) { return std::exp(t); }}, {slope}});
  check_refusal(std::move(three_terms), "more than two");
}

}  // namespace
}  // namespace spinfinity::test
