// The modes in time of `tensor`, and the dense routines under them.
#include <complex>

#include "plugins/solvers/checks.hpp"
#include "solvers/shared/complex_inverse.hpp"
#include "solvers/shared/scaling.hpp"
#include "solvers/shared/schur_form.hpp"

namespace spinfinity::test {
namespace {

using solvers::irregular;

std::vector<double> product(const std::vector<double>& a, const std::vector<double>& b,
                            std::size_t n) {
  std::vector<double> c(n * n);
  for (std::size_t k = 0; k < n * n; ++k) {
    for (std::size_t p = 0; p < n; ++p) c[k] += a[k / n * n + p] * b[p * n + k % n];
  }
  return c;
}

Model expecting_many(Model model) {
  model.right_sides = 1000;
  return model;
}

TEST_CASE("the Schur form is triangular but for complex pairs") {
  const std::size_t n = GENERATE(1, 2, 3, 8, 9, 31);
  const bool is_cyclic = GENERATE(false, true);
  CAPTURE(n, is_cyclic);
  std::array<std::vector<double>, 2> pair;
  for (std::size_t k = 0; k < n * n; ++k) {
    pair[0].push_back(k / n == k % n ? 1 : 0);
    // The usual shifts make no progress on a cyclic permutation.
    pair[1].push_back(!is_cyclic ? irregular(k) : (k % n + 1) % n == k / n ? 1 : 0);
  }
  const solvers::SchurForm form = solvers::schur_form(n, pair);
  CHECK(distance(product(product(form.forward, pair[1], n), form.backward, n), form.triangle) <
        1e-13);
  CHECK(distance(product(form.forward, form.backward, n), pair[0]) < 1e-13);
  for (std::size_t block = 0; block + 1 < form.starts.size(); ++block) {
    const std::size_t first = form.starts[block];
    const std::size_t end = form.starts[block + 1];
    REQUIRE(end - first <= 2);
    const auto at = [&](std::size_t i, std::size_t j) { return form.triangle[i * n + j]; };
    for (std::size_t i = end; i < n; ++i)
      CHECK(std::abs(at(i, first)) + std::abs(at(i, end - 1)) == 0);
    if (end - first == 1) continue;
    const double gap = at(first, first) - at(first + 1, first + 1);
    CHECK(gap * gap + 4 * at(first, first + 1) * at(first + 1, first) < 0);
  }
}

TEST_CASE("a complex inverse undoes its matrix, in any units and with row exchanges") {
  using Complex = std::complex<double>;
  const std::size_t n = GENERATE(1, 5, 8, 17, 40);
  const auto entry = [&](std::size_t i, std::size_t j) {
    const Complex value(irregular(i * n + j), irregular(n * n + i * n + j));
    return (n > 1 && i == j ? 0 : std::ldexp(1.0, 10 * static_cast<int>(j))) * value;
  };
  solvers::ComplexInverse inverse(n);
  const std::size_t stride = solvers::padded(n);
  const solvers::Buffer rows(2 * stride);
  rows.clear();
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = 0; j < n; ++j) {
      inverse.real()[i][j] = entry(i, j).real();
      inverse.imaginary()[i][j] = entry(i, j).imag();
      const Complex image = Complex(1, irregular(i)) * entry(i, j);
      rows[j] += image.real();
      rows[stride + j] += image.imag();
    }
  }
  inverse.invert();
  solvers::Buffer scratch;
  inverse.apply(1, {rows.data(), stride}, scratch);
  for (std::size_t i = 0; i < n; ++i)
    CHECK(std::abs(Complex(rows[i], rows[stride + i]) - Complex(1, irregular(i))) < 1e-11);
}

TEST_CASE("tensor solves by modes in time for many right sides") {
  const std::size_t time = GENERATE(1, 2, 11, 12);
  const int count = GENERATE(1, 9);
  CAPTURE(time, count);
  CHECK(recovery_error("tensor", expecting_many(regge_wheeler(20, time)), count) < 1e-11);
  CHECK(recovery_error("tensor", expecting_many(heat(18, time)), count) < 1e-11);
  CHECK(recovery_error("tensor", expecting_many(characteristic_wave(13, time)), count) < 1e-11);
  CHECK(recovery_error("tensor", expecting_many(heat_with_potential(13, time)), count) < 1e-10);
}

}  // namespace
}  // namespace spinfinity::test
