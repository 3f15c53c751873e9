#include "solvers/tensor/outer_form.hpp"

#include <Eigen/Eigenvalues>
#include <numeric>

#include "solvers/shared/dense_lu.hpp"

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
OuterForm triangulate(const DenseLu& lu, double mix, const Matrix& second) {
  const Eigen::Index m = second.rows();
  const Eigen::RealSchur<Eigen::MatrixXd> schur(divided(lu, second));
  if (schur.info() != Eigen::Success) sdk::fail_numerically("the Schur form did not converge");

  const Matrix identity = Matrix::Identity(m, m);
  const Matrix triangle = schur.matrixT();
  const Matrix forward = schur.matrixU().transpose() * divided(lu, identity);
  OuterForm form{entries_of(forward),
                 entries_of(schur.matrixU()),
                 {entries_of(identity - mix * triangle), entries_of(triangle)},
                 {}};
  for (Eigen::Index i = 0; i < m; ++i) {
    if (i == 0 || triangle(i, i - 1) == 0) form.starts.push_back(i);
  }
  form.starts.push_back(m);
  return form;
}

}  // namespace

std::vector<double> nodal_matrix(const Factor& factor, std::size_t points) {
  std::vector<double> entries(points * points);
  auto matrix = Matrix::Map(entries.data(), points, points);
  if (factor.matrix->entries != nullptr) {
    matrix = Matrix::Map(factor.matrix->entries, points, points);
  } else {
    matrix.setIdentity();
  }
  for (std::size_t i = 0; factor.values != nullptr && i < points; ++i)
    matrix.row(i) *= factor.values[i];
  return entries;
}

OuterForm chebyshev_form(const Side& outer) {
  const spf_axis& axis = *outer.axis;
  const std::size_t m = axis.points;
  OuterForm form{{axis.to_chebyshev, axis.to_chebyshev + m * m},
                 trial_values(axis),
                 {},
                 std::vector<std::size_t>(m + 1)};
  std::iota(form.starts.begin(), form.starts.end(), 0);
  for (const Factor& factor : outer.factors) {
    form.factors.push_back(triangular_matrix(factor.polynomial, factor.matrix->derivative, m));
  }
  return form;
}

OuterForm schur_form(const Side& outer) {
  const std::size_t m = outer.axis->points;
  if (outer.factors.empty()) fail_as_singular("it has no terms");
  std::vector<Matrix> pair(2, Matrix::Zero(m, m));
  for (std::size_t g = 0; g < outer.factors.size(); ++g)
    pair[g] = Matrix::Map(nodal_matrix(outer.factors[g], m).data(), m, m);
  // Dividing by the higher derivative gives an integral, whose rounding does the least harm.
  const bool exchanged =
      outer.factors.back().matrix->derivative > outer.factors[0].matrix->derivative;
  if (exchanged) std::swap(pair[0], pair[1]);

  const double balance = largest_entry(pair[0]) * normaliser(largest_entry(pair[1]));
  for (const double most_condition : {1e7, 1e14}) {
    for (const double mix : {0.0, 0.618 * balance, -0.414 * balance}) {
      const auto lu = invertible(pair[0] + mix * pair[1], most_condition);
      if (!lu) continue;
      OuterForm form = triangulate(*lu, mix, pair[1]);
      if (exchanged) std::swap(form.factors[0], form.factors[1]);
      form.factors.resize(outer.factors.size());
      return form;
    }
  }
  fail_as_singular("its terms along one coordinate share a null vector");
}

}  // namespace spinfinity::solvers
