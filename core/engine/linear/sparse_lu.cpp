#include "engine/linear/sparse_lu.hpp"

#include <Eigen/SparseLU>

#include "foundation/numeric/eigen_big.hpp"

namespace spinfinity {

template <class Real>
struct SparseLu<Real>::Factors {
  std::vector<double> rows, columns;
  Eigen::SparseLU<Eigen::SparseMatrix<Real>> lu;
  bool singular = true;
};

template <class Real>
SparseLu<Real>::SparseLu(std::size_t size, const std::vector<Entry>& entries)
    : factors_(std::make_unique<Factors>()) {
  std::vector<double>& rows = factors_->rows = std::vector<double>(size);
  std::vector<double>& columns = factors_->columns = rows;
  for (const auto& [i, j, value] : entries) rows[i] = std::max(rows[i], magnitude(value));
  if (!(std::ranges::min(rows) > 0)) return;
  for (const auto& [i, j, value] : entries)
    columns[j] = std::max(columns[j], magnitude(value) / rows[i]);
  if (!(std::ranges::min(columns) > 0)) return;
  std::vector<Eigen::Triplet<Real>> scaled;
  scaled.reserve(entries.size());
  for (const auto& [i, j, value] : entries) scaled.emplace_back(i, j, value / rows[i] / columns[j]);
  Eigen::SparseMatrix<Real> matrix(std::ssize(rows), std::ssize(rows));
  matrix.setFromTriplets(scaled.begin(), scaled.end());
  factors_->lu.compute(matrix);
  factors_->singular = factors_->lu.info() != Eigen::Success;
}

template <class Real>
SparseLu<Real>::~SparseLu() = default;

template <class Real>
bool SparseLu<Real>::is_singular() const {
  return factors_->singular;
}

template <class Real>
void SparseLu<Real>::solve(std::vector<Real>& vector) const {
  Eigen::VectorX<Real> right(std::ssize(vector));
  for (Eigen::Index k = 0; k < right.size(); ++k) right[k] = vector[k] / factors_->rows[k];
  const Eigen::VectorX<Real> solution = factors_->lu.solve(right);
  for (Eigen::Index k = 0; k < right.size(); ++k) vector[k] = solution[k] / factors_->columns[k];
}

template class SparseLu<double>;
template class SparseLu<Big>;

}  // namespace spinfinity
