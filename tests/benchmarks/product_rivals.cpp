// Our products beside Eigen's and OpenBLAS's. The arguments are m, n and k of
// c (m x n) = a (m x k) b (k x n), and then the bits of a Big.
#include "foundation/numeric/eigen_big.hpp"
#include "foundation/numeric/multiply.hpp"
#include "rivals.hpp"

// NOLINTBEGIN(readability-identifier-naming): Fortran's name, and its hidden lengths of text.
extern "C" void dgemm_(const char*, const char*, const int* m, const int* n, const int* k,
                       const double* alpha, const double* a, const int* lda, const double* b,
                       const int* ldb, const double* beta, double* c, const int* ldc, std::size_t,
                       std::size_t);
// NOLINTEND(readability-identifier-naming)

namespace spinfinity::solvers {
namespace {

using benchmark::State;
using benchmark::internal::Benchmark;
using Shapes = std::vector<std::vector<std::int64_t>>;

template <class Real>
void ours(int m, int n, int k, const Real* a, const Real* b, Real* c) {
  multiply(m, n, k, a, b, c);
}

void our_kernel(int m, int n, int k, const double* a, const double* b, double* c) {
  const std::size_t columns = n;
  kernels().multiply(m, n, k, {a, static_cast<std::size_t>(k)}, {b, columns}, {c, columns});
}

template <class Real>
void eigen(int m, int n, int k, const Real* a, const Real* b, Real* c) {
  using Factor = Eigen::Map<const RowMajor<Real>>;
  Eigen::Map<RowMajor<Real>>(c, m, n).noalias() = Factor(a, m, k) * Factor(b, k, n);
}

void openblas(int m, int n, int k, const double* a, const double* b, double* c) {
  const double one = 1;
  const double zero = 0;
  dgemm_("N", "N", &n, &m, &k, &one, b, &n, a, &k, &zero, c, &n, 1, 1);
}

template <class Real>
void time_product(State& state, void (*product)(int, int, int, const Real*, const Real*, Real*)) {
  const PrecisionScope precision(is_big<Real> ? state.range(3) : PrecisionScope::bits());
  const auto size = [&](int index) { return static_cast<int>(state.range(index)); };
  const std::vector<Real> a = irregular_numbers<Real>(state.range(0) * state.range(2));
  const std::vector<Real> b = irregular_numbers<Real>(state.range(2) * state.range(1));
  std::vector<Real> c = irregular_numbers<Real>(state.range(0) * state.range(1));
  time_repeats(state, [&] { product(size(0), size(1), size(2), a.data(), b.data(), c.data()); });
}

/// Derivatives in time and in space at 25 x 50, and in time at 80 x 160.
const Shapes host_shapes{{51, 26, 51}, {51, 26, 26}, {161, 81, 161}};
/// Of these, only the products of Big are our own.
const Shapes vector_shapes{{1, 26, 51}, {1, 81, 161}, {51, 1, 51}};

void in_host(Benchmark* family) {
  for (const auto& shape : host_shapes) family->Args(shape);
}

void in_host_with_digits(Benchmark* family) {
  for (const int digits : {50, 110}) {
    for (const Shapes& shapes : {host_shapes, vector_shapes}) {
      for (const auto& shape : shapes)
        family->Args({shape[0], shape[1], shape[2], working_bits(digits)});
    }
  }
}

/// The inner change of basis and the coupling of blocks, for one right side and for a batch.
void in_tensor(Benchmark* family) {
  family->Args({52, 5, 51})->Args({52, 40, 51})->Args({1, 255, 13})->Args({1, 2040, 13});
}

void product_double(State& state, decltype(&openblas) product) { time_product(state, product); }
BENCHMARK_CAPTURE(product_double, ours, ours<double>)->Apply(in_host);
BENCHMARK_CAPTURE(product_double, eigen, eigen<double>)->Apply(in_host);
BENCHMARK_CAPTURE(product_double, openblas, openblas)->Apply(in_host);

void product_thin(State& state, decltype(&openblas) product) { time_product(state, product); }
BENCHMARK_CAPTURE(product_thin, ours, our_kernel)->Apply(in_tensor);
BENCHMARK_CAPTURE(product_thin, eigen, eigen<double>)->Apply(in_tensor);
BENCHMARK_CAPTURE(product_thin, openblas, openblas)->Apply(in_tensor);

void product_long(State& state, decltype(&ours<long double>) product) {
  time_product(state, product);
}
BENCHMARK_CAPTURE(product_long, ours, ours<long double>)->Apply(in_host);
BENCHMARK_CAPTURE(product_long, eigen, eigen<long double>)->Apply(in_host);

void product_big(State& state, decltype(&ours<Big>) product) { time_product(state, product); }
BENCHMARK_CAPTURE(product_big, ours, ours<Big>)->Apply(in_host_with_digits);
BENCHMARK_CAPTURE(product_big, eigen, eigen<Big>)->Apply(in_host_with_digits);

}  // namespace
}  // namespace spinfinity::solvers
