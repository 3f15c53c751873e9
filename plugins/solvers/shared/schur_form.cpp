#include "solvers/shared/schur_form.hpp"

#include <Eigen/Eigenvalues>
#include <list>

#include "solvers/shared/dense_lu.hpp"
#include "solvers/shared/francis.hpp"

namespace spinfinity::solvers {
namespace {

using Matrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

std::vector<double> entries_of(const Matrix& matrix) {
  return {matrix.data(), matrix.data() + matrix.size()};
}

double largest_entry(const Matrix& matrix) { return matrix.lpNorm<Eigen::Infinity>(); }

/// The factors of a matrix, if it is well conditioned.
std::optional<DenseLu> invertible(const Matrix& matrix, double most_condition) {
  const Eigen::Index m = matrix.rows();
  DenseLu lu(m);
  Matrix::Map(lu.matrix().first, m, lu.matrix().stride).leftCols(m) = matrix;
  try {
    lu.factor();
  } catch (const sdk::Failure&) {
    return std::nullopt;
  }
  return lu.condition() < most_condition ? std::optional(std::move(lu)) : std::nullopt;
}

Matrix divided(const DenseLu& lu, const Matrix& matrix) {
  const Eigen::Index m = matrix.rows();
  Matrix rows = Matrix::Zero(m, padded(m));
  rows.leftCols(m) = matrix;
  lu.solve(rows.data(), padded(m));
  return rows.leftCols(m);
}

/// Triangulates the pair by dividing `second` by first + mix * second, whose factors are `lu`.
SchurForm triangulate(const DenseLu& lu, double mix, const Matrix& second) {
  const Eigen::Index m = second.rows();
  const Matrix quotient = divided(lu, second);
  const double scale = normaliser(largest_entry(quotient));
  const Eigen::HessenbergDecomposition<Eigen::MatrixXd> hessenberg(scale * quotient);
  const std::size_t stride = padded(m);
  const Buffer both(2 * m * stride);
  both.clear();
  auto triangle = Matrix::Map(both.data(), 2 * m, stride).topLeftCorner(m, m);
  auto basis = Matrix::Map(both.data(), 2 * m, stride).bottomLeftCorner(m, m);
  triangle = Eigen::MatrixXd(hessenberg.matrixH());
  basis = Eigen::MatrixXd(hessenberg.matrixQ()).transpose();
  if (!francis(m, {triangle.data(), stride}, {basis.data(), stride}))
    sdk::fail_numerically("the Schur form did not converge");
  SchurForm form{std::vector<double>(m * m),
                 entries_of(basis.transpose()),
                 entries_of(triangle / scale),
                 mix,
                 {}};
  const Buffer inverse(m * stride);
  inverse.clear();
  for (Eigen::Index i = 0; i < m; ++i) inverse[i * stride + i] = 1;
  lu.solve(inverse.data(), stride);
  kernels().multiply(m, m, m, {basis.data(), stride}, {inverse.data(), stride},
                     {form.forward.data(), static_cast<std::size_t>(m)});
  for (Eigen::Index i = 0; i < m; ++i) {
    if (i == 0 || triangle(i, i - 1) == 0) form.starts.push_back(i);
  }
  form.starts.push_back(m);
  return form;
}

using Pair = std::array<std::vector<double>, 2>;

SchurForm find_form(std::size_t size, const Pair& pair) {
  const Matrix first = Matrix::Map(pair[0].data(), size, size);
  const Matrix second = Matrix::Map(pair[1].data(), size, size);
  const double balance = largest_entry(first) * normaliser(largest_entry(second));
  for (const double most_condition : {1e7, 1e14}) {
    for (const double mix : {0.0, 0.618 * balance, -0.414 * balance}) {
      if (const auto lu = invertible(first + mix * second, most_condition))
        return triangulate(*lu, mix, second);
    }
  }
  fail_as_singular("its terms along one coordinate share a null vector");
}

}  // namespace

// The pair in time depends only on the grid, so it recurs with every slab length, every grid
// in space and every step of an iteration. Recent forms are therefore cached.
SchurForm schur_form(std::size_t size, const Pair& pair) {
  constexpr std::size_t largest_kept = 100, most_kept = 8;
  thread_local std::list<std::pair<Pair, SchurForm>> recent;
  if (size > largest_kept) return find_form(size, pair);
  const auto known = std::ranges::find(recent, pair, &std::pair<Pair, SchurForm>::first);
  if (known != recent.end()) {
    recent.splice(recent.begin(), recent, known);
  } else {
    recent.emplace_front(pair, find_form(size, pair));
    if (recent.size() > most_kept) recent.pop_back();
  }
  return recent.front().second;
}

}  // namespace spinfinity::solvers
