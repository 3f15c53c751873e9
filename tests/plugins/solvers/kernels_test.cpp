// Every instruction set that this machine has, against plain loops.
#include <random>

#include "plugins/solvers/checks.hpp"
#include "solvers/shared/band_lu.hpp"
#include "solvers/shared/dense_lu.hpp"

namespace spinfinity::solvers {
namespace {

using test::distance;

std::vector<double> random_numbers(std::size_t count, unsigned seed) {
  std::mt19937 generator(seed);
  std::vector<double> numbers(count);
  for (double& number : numbers) number = generator() * 0x1p-31 - 1;
  return numbers;
}

/// The residual of a x = b, relative to the largest unknown.
double residual(const std::vector<double>& a, const std::vector<double>& x,
                const std::vector<double>& b, std::size_t width) {
  const std::size_t n = x.size() / width;
  std::vector<double> image(x.size());
  for (std::size_t i = 0; i < image.size(); ++i) {
    for (std::size_t j = 0; j < n; ++j) image[i] += a[i / width * n + j] * x[j * width + i % width];
  }
  return distance(image, b) / largest_magnitude(x);
}

TEST_CASE("the product is right for thin and ragged shapes, and writes nothing beyond them") {
  const Kernels* use = GENERATE(from_range(supported_kernels()));
  const std::size_t m = GENERATE(1, 3, 19);
  const std::size_t n = GENERATE(1, 5, 8, 16, 29, 135);
  constexpr std::size_t k = 7;
  CAPTURE(use->width, m, n);
  const std::vector<double> a = random_numbers(m * k, 1);
  const std::vector<double> b = random_numbers(k * n + lanes, 2);
  std::vector<double> found(m * (n + 1) + lanes, 9.0);
  std::vector<double> expected = found;
  for (std::size_t i = 0; i < m * n; ++i) {
    double& sum = expected[i / n * (n + 1) + i % n] = 0;
    for (std::size_t p = 0; p < k; ++p) sum += a[i / n * k + p] * b[p * n + i % n];
  }
  use->multiply(m, n, k, {a.data(), k}, {b.data(), n}, {found.data(), n + 1});
  CHECK(distance(found, expected) < 1e-14);
}

TEST_CASE("rows combine, in place too") {
  const Kernels* use = GENERATE(from_range(supported_kernels()));
  constexpr std::size_t n = 11;
  const std::vector<double> rows = random_numbers(n * lanes, 1);
  std::vector<double> weights = random_numbers(n, 2);
  std::vector<double> sums(lanes);
  std::vector<double> negated(n * lanes);
  use->subtract_scaled_rows(n, 1, {weights.data(), 1}, {rows.data(), lanes},
                            {negated.data(), lanes});
  for (std::size_t i = 0; i < n * lanes; ++i) {
    CHECK(negated[i] == -weights[i / lanes] * rows[i]);
    sums[i % lanes] -= negated[i];
  }
  use->combine_rows(n, weights.data(), rows.data(), weights.data());
  weights.resize(lanes);
  CHECK(distance(weights, sums) < 1e-14);
}

TEST_CASE("the kernels of equilibration see every entry") {
  const Kernels* use = GENERATE(from_range(supported_kernels()));
  constexpr std::size_t n = 27;
  const std::size_t peak = GENERATE(0, 11, 17, 26);
  std::vector<double> x(n, 1.0);
  x[peak] = -5;
  CHECK(use->largest(n, x.data()) == 5);
  std::vector<double> maxima(n, 3.0);
  use->raise_maxima(n, 2, x.data(), maxima.data());
  CHECK(absolute_sum(maxima) == 3 * (n - 1) + 10);
  CHECK(use->scale_and_sum(n, 2, maxima.data(), x.data()) == 6 * (n - 1) + 100);
  CHECK(x[peak] == -100);
}

TEST_CASE("dense LU solves random systems") {
  const Kernels* use = GENERATE(from_range(supported_kernels()));
  const std::size_t n = GENERATE(1, 2, 7, 8, 9, 31, 64, 273);
  CAPTURE(use->width, n);
  const std::vector<double> a = random_numbers(n * n, n);
  DenseLu lu(n, *use);
  for (std::size_t i = 0; i < n; ++i) std::copy_n(&a[i * n], n, lu.matrix()[i]);
  lu.factor_checked();
  for (const std::size_t width : {std::size_t{1}, lanes, 4 * lanes}) {
    const std::vector<double> b = random_numbers(n * width, 1);
    std::vector<double> x = b;
    lu.solve(x.data(), width);
    CHECK(residual(a, x, b, width) < 1e-12);
  }
}

TEST_CASE("the condition estimate finds a near dependence") {
  constexpr std::size_t n = 20;
  const double gap = GENERATE(1e-4, 1e-10);
  const std::vector<double> a = random_numbers(n * n, 5);
  DenseLu lu(n);
  for (std::size_t i = 0; i < n; ++i) std::copy_n(&a[i * n], n, lu.matrix()[i]);
  for (std::size_t j = 0; j < n; ++j) lu.matrix()[3][j] = a[11 * n + j] + gap * a[3 * n + j];
  lu.factor();
  CHECK(lu.condition() > 1 / gap);
  CHECK(lu.condition() < 1e4 / gap);
}

TEST_CASE("band LU solves random systems, which need row exchanges") {
  const Kernels* use = GENERATE(from_range(supported_kernels()));
  const std::size_t n = GENERATE(1, 5, 70);
  const std::size_t below = std::min<std::size_t>(n - 1, GENERATE(0, 1, 11, 30));
  const std::size_t above = std::min<std::size_t>(n - 1, GENERATE(0, 16));
  CAPTURE(use->width, n, below, above);
  std::vector<double> a = random_numbers(n * n, below + above);
  BandLu lu(*use);
  const Rows<double> columns = lu.reset(n, below, above);
  for (std::size_t i = 0; i < n; ++i) {
    // A random triangular matrix would be singular to working precision.
    if (below * above == 0) a[i * n + i] = 0.2 + i % 2 * 3;
    for (std::size_t j = 0; j < n; ++j) {
      if (i > j + below || j > i + above) {
        a[i * n + j] = 0;
      } else {
        columns[j][i] = a[i * n + j];
      }
    }
  }
  lu.factor();
  const std::vector<double> one = random_numbers(n, 1);
  const std::vector<double> batch = random_numbers(n * lanes, 2);
  std::vector<double> x = one;
  Buffer scratch;
  lu.solve_one(x.data(), scratch);
  CHECK(residual(a, x, one, 1) < 1e-12);
  x = batch;
  lu.solve_batch(x.data());
  CHECK(residual(a, x, batch, lanes) < 1e-12);
}

}  // namespace
}  // namespace spinfinity::solvers
