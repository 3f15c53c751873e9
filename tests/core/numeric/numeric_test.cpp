#include <random>

#include "foundation/numeric/polynomials.hpp"
#include "harness/catch.hpp"

using namespace spinfinity;

TEMPLATE_TEST_CASE("matrix products are right to the working precision", "", double, long double,
                   Big) {
  using Real = TestType;
  const PrecisionScope scope(GENERATE(90, 700));
  const auto [m, k, n] = GENERATE(table<int, int, int>({{1, 1, 1}, {7, 3, 17}, {53, 140, 5}}));
  std::mt19937 generator(7);
  Matrix<Real> a(m, k);
  Matrix<Real> b(k, n);
  for (Matrix<Real>* matrix : {&a, &b}) {
    for (Real& entry : matrix->values)
      entry = ldexp(sin(Real(static_cast<int>(generator() % 1000))),
                    -static_cast<int>(generator() % 30));
  }
  const Matrix<Real> product = a * b;
  const double bound = 8 * k * epsilon<Real>();
  const PrecisionScope finer(2000);
  double worst = 0;
  for (int entry = 0; entry < m * n; ++entry) {
    Big sum = -Big(product.values[entry]);
    for (int p = 0; p < k; ++p) sum += Big(a(entry / n, p)) * Big(b(p, entry % n));
    worst = std::max(worst, magnitude(sum));
  }
  CHECK(worst <= bound);
}

TEMPLATE_TEST_CASE("a product keeps zeros zero, and hides no NaN", "", double, long double, Big) {
  Matrix<TestType> a(2, 2);
  a(1, 0) = not_a_number<TestType>();
  const Matrix<TestType> product = a * Matrix<TestType>(2, 1, {1, 2});
  CHECK(magnitude(product(0, 0)) == 0);
  CHECK_FALSE(isfinite(product(1, 0)));
}

TEMPLATE_TEST_CASE("polynomials are differentiated and transformed exactly", "", double,
                   long double, Big) {
  using Real = TestType;
  const PrecisionScope scope(300);
  const std::size_t degree = GENERATE(1, 2, 9, 40);
  std::vector<Real> nodes = chebyshev_extrema<Real>(degree + 1);
  nodes.erase(nodes.begin());
  const Interpolation<Real> polynomial(nodes);
  const Matrix<Real> values = chebyshev_table(degree + 1, nodes).transposed();
  const Matrix<Real> series = polynomial.to_chebyshev() * values;
  double worst = 0;
  for (std::size_t k = 0; k < series.values.size(); ++k) {
    worst = std::max(worst, magnitude(series.values[k] - (k % (degree + 2) == 0 ? 1 : 0)));
  }
  CHECK(worst < 1e3 * epsilon<Real>());
  for (const int order : {1, 2}) {
    const Matrix<Real> expected = chebyshev_table(degree + 1, nodes, order).transposed();
    Matrix<Real> miss = polynomial.derivative(order) * values;
    for (std::size_t k = 0; k < miss.values.size(); ++k) miss.values[k] -= expected.values[k];
    CHECK(largest(miss.values) < 1e3 * epsilon<Real>() * (1 + largest(expected.values)));
  }
}
