// The Schur form and the complex inverse beside Eigen's. The argument is the size.
#include <Eigen/Eigenvalues>
#include <Eigen/LU>

#include "rivals.hpp"
#include "solvers/shared/complex_inverse.hpp"
#include "solvers/shared/schur_form.hpp"

namespace spinfinity::solvers {
namespace {

// Ours divides by the first of a pair too, which Eigen's is spared.
void schur(benchmark::State& state, bool is_ours) {
  const Eigen::Index n = state.range(0);
  std::array pair{std::vector<double>(n * n), irregular_numbers(n * n)};
  RowMajor<double>::Map(pair[0].data(), n, n).setIdentity();
  const Eigen::MatrixXd matrix = RowMajor<double>::Map(pair[1].data(), n, n);
  time_repeats(state, [&] {
    if (is_ours) {
      pair[0][0] += 1e-12;  // Ours remembers a pair that it has seen.
      benchmark::DoNotOptimize(schur_form(n, pair));
    } else {
      benchmark::DoNotOptimize(Eigen::RealSchur<Eigen::MatrixXd>(matrix));
    }
  });
}
BENCHMARK_CAPTURE(schur, ours, true)->Arg(14)->Arg(32)->Arg(80);
BENCHMARK_CAPTURE(schur, eigen, false)->Arg(14)->Arg(32)->Arg(80);

void complex_inverse(benchmark::State& state, bool is_ours) {
  const Eigen::Index n = state.range(0);
  const std::vector<double> entries = irregular_numbers(2 * n * n);
  Eigen::MatrixXcd matrix(n, n);
  matrix.real() = RowMajor<double>::Map(entries.data(), n, n);
  matrix.imag() = RowMajor<double>::Map(&entries[n * n], n, n);
  time_repeats(state, [&] {
    if (!is_ours) return benchmark::DoNotOptimize(matrix.inverse().eval());
    ComplexInverse inverse(n);
    for (Eigen::Index i = 0; i < n; ++i) {
      std::copy_n(&entries[i * n], n, inverse.real()[i]);
      std::copy_n(&entries[(n + i) * n], n, inverse.imaginary()[i]);
    }
    inverse.invert();
  });
}
BENCHMARK_CAPTURE(complex_inverse, ours, true)->Arg(20)->Arg(60)->Arg(160);
BENCHMARK_CAPTURE(complex_inverse, eigen, false)->Arg(20)->Arg(60)->Arg(160);

}  // namespace
}  // namespace spinfinity::solvers
