// The small problem of GMRES beside the same steps in Eigen. The argument is the number of columns.
#include <Eigen/Jacobi>

#include "rivals.hpp"
#include "solvers/shared/least_squares.hpp"

namespace spinfinity::solvers {
namespace {

constexpr double below = 0.9;

void ours(const double* entries, Eigen::Index n) {
  LeastSquares problem(1);
  for (Eigen::Index j = 0; j < n; ++j) problem.append({entries + j, entries + 2 * j + 1}, below);
  benchmark::DoNotOptimize(problem.solution());
}

void eigen(const double* entries, Eigen::Index n) {
  Eigen::MatrixXd triangle(n, n);
  Eigen::VectorXd target = Eigen::VectorXd::Unit(n + 1, 0);
  std::vector<Eigen::JacobiRotation<double>> rotations(n);
  for (Eigen::Index j = 0; j < n; ++j) {
    auto column = triangle.col(j);
    column.head(j + 1) = Eigen::VectorXd::Map(entries + j, j + 1);
    for (Eigen::Index i = 0; i < j; ++i) column.applyOnTheLeft(i, i + 1, rotations[i].adjoint());
    const double diagonal = column[j];
    rotations[j].makeGivens(diagonal, below, &column[j]);
    target.applyOnTheLeft(j, j + 1, rotations[j].adjoint());
  }
  benchmark::DoNotOptimize(triangle.triangularView<Eigen::Upper>().solve(target.head(n)).eval());
}

void least_squares(benchmark::State& state, decltype(&ours) solve) {
  const std::vector<double> entries = irregular_numbers(2 * state.range(0));
  time_repeats(state, [&] { solve(entries.data(), state.range(0)); });
}
BENCHMARK_CAPTURE(least_squares, ours, ours)->Arg(30)->Arg(100)->Arg(500);
BENCHMARK_CAPTURE(least_squares, eigen, eigen)->Arg(30)->Arg(100)->Arg(500);

}  // namespace
}  // namespace spinfinity::solvers
