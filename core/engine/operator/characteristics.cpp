// Solutions exp(z t + x / mu) with z large decay into the domain if mu points outward. Each of
// them takes one boundary condition (Kreiss and Lopatinskii).
#include "engine/operator/characteristics.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>

namespace spinfinity {
namespace {

using Complex = std::complex<long double>;
using Dense = Eigen::Matrix<Complex, Eigen::Dynamic, Eigen::Dynamic>;
using Sizes = Eigen::Matrix<long double, Eigen::Dynamic, Eigen::Dynamic>;

// Slower characteristics, in widths of the domain over its duration, run along the edge.
constexpr long double least_speed = 1e-7L;

Dense dense(const Matrix<double>& matrix) {
  Dense result(matrix.rows, matrix.columns);
  for (std::size_t k = 0; k < matrix.values.size(); ++k)
    result(k / matrix.columns, k % matrix.columns) = matrix.values[k];
  return result;
}

bool is_zero(const Matrix<double>& matrix) { return largest(matrix.values) == 0; }

bool is_first_order(const FrozenRows& rows) {
  return is_zero(rows[0][2]) && is_zero(rows[1][1]) && is_zero(rows[1][2]);
}

// The usual case of an edge that takes no condition needs no eigenvalues.
bool plainly_outflow(const FrozenRows& rows, int inward) {
  const Matrix<double>& mass = rows[1][0];
  const Matrix<double>& flux = rows[0][1];
  if (!is_first_order(rows)) return false;
  if (is_zero(flux)) return true;
  for (std::size_t i = 0; i < mass.rows; ++i) {
    for (std::size_t j = 0; j < mass.columns; ++j) {
      if (i != j && (mass(i, j) != 0 || flux(i, j) != 0)) return false;
    }
    if (!(inward * flux(i, i) / mass(i, i) < least_speed)) return false;
  }
  return true;
}

// Osborne's balancing; returns the scale of each component.
Sizes balance(Dense& matrix) {
  Sizes scales = Sizes::Ones(matrix.rows(), 1);
  for (Eigen::Index step = 0; step < 10 * matrix.rows(); ++step) {
    const Eigen::Index i = step % matrix.rows();
    const long double own = std::abs(matrix(i, i));
    const long double column = matrix.col(i).cwiseAbs().sum() - own;
    const long double row = matrix.row(i).cwiseAbs().sum() - own;
    if (!(column > 1e-15L * own && row > 1e-15L * own)) continue;
    const long double factor = std::sqrt(row / column);
    matrix.col(i) *= factor;
    matrix.row(i) /= factor;
    scales(i) *= factor;
  }
  return scales;
}

// The rows that complete pivoting picks, as long as a pivot is above the floor.
std::vector<std::size_t> pivot_rows(Dense matrix, long double floor) {
  std::vector<std::size_t> rows;
  for (Eigen::Index k = 0; k < std::min(matrix.rows(), matrix.cols()); ++k) {
    Eigen::Index i = 0;
    Eigen::Index j = 0;
    if (!(matrix.cwiseAbs().maxCoeff(&i, &j) > floor)) break;
    rows.push_back(i);
    matrix -= Dense(matrix.col(j) / matrix(i, j)).lazyProduct(Dense(matrix.row(i)));
  }
  return rows;
}

class Edge {
 public:
  Edge(const FrozenRows& equations, const FrozenRows& conditions)
      : equations_(equations), conditions_(conditions) {
    principal_only_ =
        is_first_order(equations) && Eigen::FullPivLU<Dense>(dense(equations[1][0])).isInvertible();
    const double mass = largest(equations[1][0].values);
    z_ = principal_only_ || mass == 0
             ? 1
             : 1e4L * std::max(1.0, largest(equations[0][0].values) / mass);
  }

  std::optional<Inflow> analyse(int inward) {
    const Eigen::Index fields = equations_[0][0].rows;
    const Eigen::FullPivLU<Dense> lowest(symbol(equations_, 0));
    if (!lowest.isInvertible()) return std::nullopt;
    // The quadratic eigenvalue problem, with v / mu as more unknowns where second derivatives are.
    const Dense second = lowest.solve(symbol(equations_, 2));
    Dense companion = Dense::Zero(2 * fields, 2 * fields);
    companion.topLeftCorner(fields, fields) = -lowest.solve(symbol(equations_, 1));
    companion.topRightCorner(fields, fields) = -second;
    for (Eigen::Index f = 0; f < fields; ++f)
      companion(fields + f, f) = second.col(f).isZero(0) ? 0 : 1;
    const Sizes scales = balance(companion);
    const Eigen::ComplexEigenSolver<Dense> modes(companion);
    if (modes.info() != Eigen::Success) return std::nullopt;

    Inflow inflow;
    for (Eigen::Index k = 0; k < 2 * fields; ++k) {
      const Complex mu = modes.eigenvalues()(k);
      if (std::abs(mu) * z_ < least_speed) continue;
      inflow.ill_posed |= std::abs(mu.real()) < 1e-6L * std::abs(mu);
      if (inward * mu.real() > 0) continue;
      Dense mode = modes.eigenvectors().col(k).head(fields);
      for (Eigen::Index f = 0; f < fields; ++f)
        mode(f) *= std::abs(mode(f)) < 1e-14L ? 0 : scales(f);
      entering_.emplace_back(1.0L / mu, mode);
    }
    inflow.count = entering_.size();
    if (inflow.count > 0 && inflow.count == conditions_[0][0].rows) {
      inflow.determined = pivot_rows(response(conditions_, 0), 1e-9L).size() == inflow.count;
      inflow.equations = pivot_rows(candidates(), 0);
    }
    return inflow;
  }

 private:
  // What multiplies the derivative of that order in space.
  [[nodiscard]] Dense symbol(const FrozenRows& rows, int order) const {
    const bool dropped = principal_only_ && order == 0 && &rows == &equations_;
    return z_ * dense(rows[1][order]) + (dropped ? 0.0L : 1.0L) * dense(rows[0][order]);
  }

  // What each row makes of each entering mode, relative to the size of the row's terms.
  [[nodiscard]] Dense response(const FrozenRows& rows, int least_order) const {
    Dense result = Dense::Zero(rows[0][0].rows, entering_.size());
    Sizes size = Sizes::Zero(result.rows(), result.cols());
    for (Eigen::Index k = 0; k < result.cols(); ++k) {
      const auto& [wavenumber, mode] = entering_[k];
      for (int order = 0; order < 3; ++order) {
        const Dense factor = std::pow(wavenumber, order) * symbol(rows, order);
        if (order >= least_order) result.col(k) += factor.lazyProduct(mode);
        size.col(k) += factor.cwiseAbs().lazyProduct(mode.cwiseAbs());
      }
    }
    for (Eigen::Index i = 0; i < result.rows(); ++i) {
      if (const long double most = size.row(i).maxCoeff(); most > 0) result.row(i) /= most;
    }
    return result;
  }

  // Prefers the equations that carry what enters through their highest derivative, and among those
  // the ones that evolve a field of the conditions.
  [[nodiscard]] Dense candidates() const {
    Dense weights = response(equations_, 1);
    const Sizes conditioned =
        (dense(conditions_[0][0]).cwiseAbs() + dense(conditions_[1][0]).cwiseAbs()).colwise().sum();
    for (Eigen::Index i = 0; i < weights.rows(); ++i) {
      if (!symbol(equations_, 2).row(i).isZero(0)) weights.row(i) *= 1e6L;
      if (dense(equations_[1][0]).row(i).cwiseAbs().cwiseProduct(conditioned).sum() > 0)
        weights.row(i) *= 2.0L;
    }
    return weights;
  }

  const FrozenRows& equations_;
  const FrozenRows& conditions_;
  bool principal_only_;
  long double z_;
  std::vector<std::pair<Complex, Dense>> entering_;
};

}  // namespace

std::optional<Inflow> analyse_edge(const FrozenRows& equations, const FrozenRows& conditions,
                                   int inward) {
  if (plainly_outflow(equations, inward)) return Inflow{};
  return Edge(equations, conditions).analyse(inward);
}

}  // namespace spinfinity
