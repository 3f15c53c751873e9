#include "foundation/numeric/small_dense.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <algorithm>

namespace spinfinity::dense {
namespace {

using Dense = Eigen::Matrix<Complex, Eigen::Dynamic, Eigen::Dynamic>;
using Sizes = Eigen::Matrix<long double, Eigen::Dynamic, 1>;

Dense from_rows(const Rows& matrix) {
  Dense result(matrix.rows, matrix.columns);
  for (std::size_t k = 0; k < matrix.values.size(); ++k)
    result(k / matrix.columns, k % matrix.columns) = matrix.values[k];
  return result;
}

// The range of long double makes the careful, and slow, std::abs needless.
long double modulus(const Complex& z) {
  return std::sqrt(z.real() * z.real() + z.imag() * z.imag());
}

template <class Part>
auto moduli(const Part& part) {
  return part.unaryExpr([](const Complex& z) { return modulus(z); });
}

// Scales each row, and then each column, to a largest entry of 1. Returns the columns' factors.
Sizes equilibrate(Dense& matrix, Dense* right = nullptr) {
  for (Eigen::Index i = 0; i < matrix.rows(); ++i) {
    const long double most = moduli(matrix.row(i)).maxCoeff();
    if (most == 0) continue;
    matrix.row(i) *= 1 / most;
    if (right != nullptr) right->row(i) *= 1 / most;
  }
  Sizes factors = Sizes::Ones(matrix.cols());
  for (Eigen::Index j = 0; j < matrix.cols(); ++j) {
    if (const long double most = moduli(matrix.col(j)).maxCoeff(); most > 0) factors(j) /= most;
    matrix.col(j) *= factors(j);
  }
  return factors;
}

std::vector<std::size_t> pivots_of(const Dense& matrix, long double floor) {
  std::vector<std::size_t> rows;
  if (matrix.size() == 0) return rows;
  const Eigen::FullPivLU<Dense> lu(matrix);
  const auto& places = lu.permutationP().indices();
  for (Eigen::Index k = 0; k < std::min(matrix.rows(), matrix.cols()); ++k) {
    if (!(std::abs(lu.matrixLU()(k, k)) > floor)) break;
    rows.push_back(std::find(places.data(), places.data() + places.size(), k) - places.data());
  }
  return rows;
}

std::optional<Dense> solved(Dense a, Dense b) {
  const Sizes factors = equilibrate(a, &b);
  Eigen::FullPivLU<Dense> lu(a);
  // The entries were computed in double.
  if (!lu.setThreshold(1e-14L).isInvertible()) return std::nullopt;
  if (b.cols() == 0) return b;  // Eigen would take the address of its first entry.
  Dense x = lu.solve(b);
  for (Eigen::Index i = 0; i < x.rows(); ++i) x.row(i) *= factors(i);
  return x;
}

// Osborne's balancing; returns the scale of each component.
Sizes balance(Dense& matrix) {
  Sizes scales = Sizes::Ones(matrix.rows());
  // It ends after a whole round that changes little.
  for (Eigen::Index step = 0, small_steps = 0;
       step < 10 * matrix.rows() && small_steps++ < matrix.rows(); ++step) {
    const Eigen::Index i = step % matrix.rows();
    const long double own = modulus(matrix(i, i));
    const long double column = moduli(matrix.col(i)).sum() - own;
    const long double row = moduli(matrix.row(i)).sum() - own;
    if (!(column > 1e-15L * own && row > 1e-15L * own)) continue;
    const long double factor = std::sqrt(row / column);
    if (factor < 0.8L || factor > 1.25L) small_steps = 0;
    matrix.col(i) *= factor;
    matrix.row(i) *= 1 / factor;
    scales(i) *= factor;
  }
  return scales;
}

// Those of a k^2 + b k + c, or of b k + c. Single equations are common, and asked about often.
std::optional<std::vector<Root>> roots_of_one(const std::vector<Rows>& coefficients,
                                              Complex shift) {
  const Complex a = coefficients.size() > 2 ? coefficients[2](0, 0) : 0;
  const Complex b = coefficients[1](0, 0) + 2.0L * shift * a;
  const Complex c = coefficients[0](0, 0) + shift * (coefficients[1](0, 0) + shift * a);
  if (c == Complex() || !std::isfinite(modulus(a + b + c))) return std::nullopt;
  if (coefficients.size() == 2) return std::vector{Root{-b / c, {1}}};
  const Complex root = std::sqrt(b * b - 4.0L * a * c);
  const Complex q = -(modulus(b + root) > modulus(b - root) ? b + root : b - root) / 2.0L;
  return std::vector{Root{q / c, {1}}, Root{q == Complex() ? q : a / q, {1}}};
}

}  // namespace

std::vector<std::size_t> pivot_rows(const Rows& matrix, long double floor) {
  return pivots_of(from_rows(matrix), floor);
}

std::size_t rank(const std::vector<Vector>& vectors, long double tolerance) {
  if (vectors.empty() || vectors[0].empty()) return 0;
  Dense matrix(vectors.size(), vectors[0].size());
  for (Eigen::Index k = 0; k < matrix.size(); ++k)
    matrix(k / matrix.cols(), k % matrix.cols()) = vectors[k / matrix.cols()][k % matrix.cols()];
  equilibrate(matrix);
  return pivots_of(matrix, tolerance).size();
}

std::optional<Rows> solve(const Rows& a, const Rows& b) {
  const std::optional<Dense> x = solved(from_rows(a), from_rows(b));
  if (!x) return std::nullopt;
  Rows result(x->rows(), x->cols());
  for (std::size_t k = 0; k < result.values.size(); ++k)
    result.values[k] = (*x)(k / result.columns, k % result.columns);
  return result;
}

std::optional<std::vector<Root>> polynomial_roots(const std::vector<Rows>& coefficients,
                                                  Complex shift) {
  const Eigen::Index size = coefficients[0].rows;
  const Eigen::Index degree = std::ssize(coefficients) - 1;
  if (size == 1 && (degree == 1 || degree == 2)) return roots_of_one(coefficients, shift);
  Dense all(size, size * (degree + 1));
  const auto block = [&](Eigen::Index j) { return all.middleCols(j * size, size); };
  for (Eigen::Index j = 0; j <= degree; ++j) block(j) = from_rows(coefficients[j]);
  // Horner's scheme, repeated, gives the Taylor coefficients at the shift.
  for (Eigen::Index i = 0; shift != Complex() && i < degree; ++i) {
    for (Eigen::Index j = degree; j-- > i;) block(j) += shift * block(j + 1);
  }
  const std::optional<Dense> top = solved(block(0), -all.rightCols(size * degree));
  if (!top) return std::nullopt;
  std::vector<Root> roots;
  if (degree == 0) return roots;

  // The unknowns are v, (k - shift) v, and so on, as far as each component's own degree goes.
  Dense companion = Dense::Zero(size * degree, size * degree);
  companion.topRows(size) = *top;
  for (Eigen::Index j = size * degree; j-- > size;) {
    if (!companion.col(j).isZero(0)) companion(j, j - size) = 1;
  }
  const Sizes scales = balance(companion);
  const Eigen::ComplexEigenSolver<Dense> modes(companion);
  if (modes.info() != Eigen::Success) return std::nullopt;
  for (Eigen::Index k = 0; k < companion.rows(); ++k) {
    Root& root = roots.emplace_back(Root{modes.eigenvalues()(k), Vector(size)});
    for (Eigen::Index i = 0; i < size; ++i) {
      const Complex entry = modes.eigenvectors()(i, k);
      if (modulus(entry) >= 1e-14L) root.vector[i] = entry * scales(i);
    }
  }
  std::stable_sort(roots.begin(), roots.end(), [](const Root& a, const Root& b) {
    return modulus(a.reciprocal) > modulus(b.reciprocal);
  });
  return roots;
}

}  // namespace spinfinity::dense
