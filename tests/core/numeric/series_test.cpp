#include "foundation/numeric/series.hpp"

#include "foundation/numeric/polynomials.hpp"
#include "foundation/numeric/small_dense.hpp"
#include "harness/catch.hpp"

namespace spinfinity {
namespace {

TEST_CASE("indices and offsets are inverse, with the last axis fastest") {
  const Extents extents{2, 1, 3, 4};
  std::size_t visited = 0;
  for_each_index(extents, [&](const Index& index, std::size_t offset) {
    CHECK(offset == visited++);
    CHECK(offset_of(extents, index) == offset);
    CHECK(index_of(extents, offset) == index);
  });
  CHECK(visited == 24);
  CHECK(index_of(extents, 1) == Index{0, 0, 0, 1});
}

TEST_CASE("a series in three coordinates has the same derivatives on a grid and at points") {
  // T_1(2t - 1) T_3(2x - 1) T_2(2y - 1)
  const Extents terms{2, 4, 3, 1};
  std::vector<double> coefficients(point_count(terms));
  coefficients.back() = 1;
  const Units<double> units{{{0.1, 0.8}, {0.3, 1}, {0, 0.6}, {}}};
  const Orders orders{0, 2, 1, 0};
  const auto exact = [&](const Index& at) {
    return (2 * units[0][at[0]] - 1) * 96 * (2 * units[1][at[1]] - 1) * 8 *
           (2 * units[2][at[2]] - 1);
  };
  SeriesOnGrid<double> grid(terms, units);
  const std::span<const double> values = grid(coefficients.data(), orders);
  for_each_index(grid.extents(), [&](const Index& at, std::size_t offset) {
    CHECK(values[offset] == Approx(exact(at)).epsilon(1e-14));
  });
  const std::vector<double> scattered =
      SeriesAtPoints<double>(terms, units)(coefficients.data(), orders);
  for (const std::size_t p : {0, 1}) CHECK(scattered[p] == Approx(exact({p, p, p})).epsilon(1e-14));
}

TEST_CASE("a quadrature of n points is exact below degree n") {
  const Quadrature<double> rule(7);
  for (int degree = 0; degree < 7; ++degree) {
    double sum = 0;
    for (std::size_t k = 0; k < 7; ++k) sum += rule.weights[k] * std::pow(rule.points[k], degree);
    CHECK(sum == Approx(1.0 / (degree + 1)).epsilon(1e-14));
  }
}

TEST_CASE("the rank of vectors does not depend on their scales") {
  CHECK(dense::rank({{1e-20L, 0, 2e-20L}, {0, 1e9L, 0}}, 1e-12L) == 2);
  CHECK(dense::rank({{1e-20L, 0, 2e-20L}, {3, 0, 6}}, 1e-12L) == 1);
}

}  // namespace
}  // namespace spinfinity
