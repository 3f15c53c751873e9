#include "engine/linear/sparse_lu.hpp"

#include <Eigen/SparseLU>

namespace spinfinity {

struct SparseLu::Factors {
  Eigen::VectorXd rows, columns;
  Eigen::SparseLU<Eigen::SparseMatrix<double>> lu;
  bool singular = true;
};

SparseLu::SparseLu(std::size_t size, const std::vector<Entry>& entries)
    : factors_(std::make_unique<Factors>()) {
  const auto n = static_cast<Eigen::Index>(size);
  Eigen::VectorXd& rows = factors_->rows = Eigen::VectorXd::Zero(n);
  Eigen::VectorXd& columns = factors_->columns = Eigen::VectorXd::Zero(n);
  for (const auto& [i, j, value] : entries) rows[i] = std::max(rows[i], std::abs(value));
  if (!(rows.minCoeff() > 0)) return;
  for (const auto& [i, j, value] : entries)
    columns[j] = std::max(columns[j], std::abs(value) / rows[i]);
  if (!(columns.minCoeff() > 0)) return;
  std::vector<Eigen::Triplet<double>> scaled;
  scaled.reserve(entries.size());
  for (const auto& [i, j, value] : entries) scaled.emplace_back(i, j, value / rows[i] / columns[j]);
  Eigen::SparseMatrix<double> matrix(n, n);
  matrix.setFromTriplets(scaled.begin(), scaled.end());
  factors_->lu.compute(matrix);
  factors_->singular = factors_->lu.info() != Eigen::Success;
}

SparseLu::~SparseLu() = default;

bool SparseLu::is_singular() const { return factors_->singular; }

void SparseLu::solve(std::vector<double>& vector) const {
  Eigen::Map<Eigen::VectorXd> values(vector.data(), std::ssize(vector));
  const Eigen::VectorXd right = values.cwiseQuotient(factors_->rows);
  const Eigen::VectorXd solution = factors_->lu.solve(right);
  values = solution.cwiseQuotient(factors_->columns);
}

}  // namespace spinfinity
