// Our LU factorisations beside Eigen's and LAPACK's. The arguments are the size, and then the
// number of right sides.
#include <Eigen/LU>

#include "rivals.hpp"
#include "solvers/bicgstab-sdirk/packed_lu.hpp"
#include "solvers/shared/band_lu.hpp"

// NOLINTBEGIN(readability-identifier-naming): Fortran's names, and its hidden lengths of text.
extern "C" {
void dgetrf_(const int* m, const int* n, double* a, const int* lda, int* pivots, int* info);
void dgetrs_(const char* transpose, const int* n, const int* count, const double* a, const int* lda,
             const int* pivots, double* b, const int* ldb, int* info, std::size_t);
void dgbtrf_(const int* m, const int* n, const int* below, const int* above, double* a,
             const int* lda, int* pivots, int* info);
}
// NOLINTEND(readability-identifier-naming)

namespace spinfinity::solvers {
namespace {

using benchmark::State;
using benchmark::internal::Benchmark;

// Each maker copies the matrix, equilibrates it and factors it, as a solver must.

struct Ours {
  DenseLu lu;

  Ours(const double* matrix, std::size_t n) : lu(n) {
    for (std::size_t i = 0; i < n; ++i) std::copy_n(matrix + i * n, n, lu.matrix()[i]);
    lu.factor();
  }
  void solve(const double* b, double* x, std::size_t count) const {
    std::copy_n(b, count * lu.pivots().size(), x);
    lu.solve(x, count);
  }
};

struct OursPacked {
  PackedLu lu;
  Buffer work;

  OursPacked(const double* matrix, std::size_t n) : lu(Ours(matrix, n).lu), work(n) {}
  void solve(const double* b, double* x, std::size_t /*count*/) const {
    std::copy_n(b, work.size(), x);
    lu.solve(x, work.data());
  }
};

struct ByEigen {
  Eigen::MatrixXd entries;
  Scaling scaling;
  Eigen::PartialPivLU<Eigen::Ref<Eigen::MatrixXd>> lu;

  ByEigen(const double* matrix, Eigen::Index n)
      : entries(Eigen::MatrixXd::Map(matrix, n, n)),
        scaling(equilibrate(entries.data(), n, n)),
        lu(entries) {}
  void solve(const double* b, double* x, Eigen::Index count) const {
    const Eigen::Index n = lu.rows();
    if (count == 1) {
      Eigen::VectorXd::Map(x, n) = lu.solve(Eigen::VectorXd::Map(b, n));
    } else {
      Eigen::MatrixXd::Map(x, n, count) = lu.solve(Eigen::MatrixXd::Map(b, n, count));
    }
    scale_each(x, count, scaling.rows);
  }
};

struct ByLapack {
  int n, info = 0;
  std::vector<double> entries;
  Scaling scaling;
  std::vector<int> pivots;

  ByLapack(const double* matrix, std::size_t size)
      : n(static_cast<int>(size)),
        entries(matrix, matrix + size * size),
        scaling(equilibrate(entries.data(), size, size)),
        pivots(size) {
    dgetrf_(&n, &n, entries.data(), &n, pivots.data(), &info);
  }
  void solve(const double* b, double* x, std::size_t count) {
    const int columns = static_cast<int>(count);
    std::copy_n(b, count * n, x);
    dgetrs_("N", &n, &columns, entries.data(), &n, pivots.data(), x, &n, &info, 1);
    scale_each(x, count, scaling.rows);
  }
};

template <class Maker>
void lu_factor(State& state) {
  const auto n = state.range(0);
  const std::vector<double> matrix = irregular_numbers(n * n);
  time_repeats(state, [&] { benchmark::DoNotOptimize(Maker(matrix.data(), n)); });
}

template <class Maker>
void lu_solve(State& state) {
  const auto n = state.range(0);
  const auto count = state.range(1);
  Maker maker(irregular_numbers(n * n).data(), n);
  const std::vector<double> b = irregular_numbers(n * count);
  const Buffer x(n * count);
  time_repeats(state, [&] { maker.solve(b.data(), x.data(), count); });
}

/// A pencil in time, a stage of the paper's example, dense blocks, and a slice of two coordinates.
const std::vector<std::int64_t> sizes{24, 130, 255, 500, 1000};

void factors(Benchmark* family) { family->ArgsProduct({sizes}); }
void solves(Benchmark* family) { family->ArgsProduct({sizes, {1, lanes}}); }

BENCHMARK(lu_factor<Ours>)->Name("lu_factor/ours")->Apply(factors);
BENCHMARK(lu_factor<ByEigen>)->Name("lu_factor/eigen")->Apply(factors);
BENCHMARK(lu_factor<ByLapack>)->Name("lu_factor/openblas")->Apply(factors);
BENCHMARK(lu_solve<Ours>)->Name("lu_solve/ours")->Apply(solves);
BENCHMARK(lu_solve<OursPacked>)->Name("lu_solve/packed")->ArgsProduct({sizes, {1}});
BENCHMARK(lu_solve<ByEigen>)->Name("lu_solve/eigen")->Apply(solves);
BENCHMARK(lu_solve<ByLapack>)->Name("lu_solve/openblas")->Apply(solves);

/// One block of the paper's example. Eigen has no band LU.
void band_factor(State& state, bool by_lapack) {
  constexpr int n = 255;
  constexpr int below = 11;
  constexpr int above = 16;
  constexpr int height = 2 * below + above + 1;
  const auto fill = [](Rows<double> columns) {
    for (int j = 0; j < n; ++j) {
      for (int i = std::max(j - above, 0); i < std::min(j + below + 1, +n); ++i)
        columns[j][i] = i == j ? 4 : 0.1;
    }
  };
  BandLu lu;
  std::vector<double> entries(std::size_t{n} * height);
  std::vector<int> pivots(n);
  time_repeats(state, [&] {
    if (by_lapack) {
      int info = 0;
      fill({&entries[below + above], height - 1});
      dgbtrf_(&n, &n, &below, &above, entries.data(), &height, pivots.data(), &info);
    } else {
      fill(lu.reset(n, below, above));
      lu.factor();
    }
  });
}
BENCHMARK_CAPTURE(band_factor, ours, false);
BENCHMARK_CAPTURE(band_factor, openblas, true);

}  // namespace
}  // namespace spinfinity::solvers
