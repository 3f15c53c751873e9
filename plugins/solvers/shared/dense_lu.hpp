// LU with partial pivoting for blocks of modest size, where loading LAPACK would cost more.
#pragma once

#include <spinfinity/solver.hpp>

#include "solvers/shared/kernels.hpp"
#include "solvers/shared/scaling.hpp"

namespace spinfinity::solvers {

class DenseLu {
 public:
  /// A matrix of zeros, to be filled through `matrix`.
  explicit DenseLu(std::size_t size, const Kernels& use = kernels());

  [[nodiscard]] Rows<double> matrix() const { return {entries_.data(), padded(size_)}; }
  [[nodiscard]] const std::vector<std::size_t>& pivots() const { return pivots_; }
  [[nodiscard]] const Scaling& scaling() const { return scaling_; }
  /// Equilibrates and factors. Fails if a pivot is zero. The threads change no bit.
  void factor(std::size_t threads = 1);
  /// An estimate, from below, of the equilibrated matrix's condition number.
  [[nodiscard]] double condition() const;
  /// Factors, and fails if the matrix is singular to working precision.
  void factor_checked(std::size_t threads = 1);
  /// Solves for x[size][width], where the width is 1 or a multiple of `lanes`.
  void solve(double* x, std::size_t width) const;

  /// Models of the time that `factor` and `solve` take.
  static double factor_seconds(double size) { return size * size * (size / 6e10 + 8e-9); }
  static double solve_seconds(double size) { return size * (size * 3e-10 + 2e-8); }

 private:
  void find_depths();
  void factor_columns(std::size_t first, std::size_t count, std::size_t threads);
  void factor_panel(std::size_t first, std::size_t count);
  /// These solve with the diagonal block of L or U that starts at `first` and has `count` rows.
  void solve_lower(std::size_t first, std::size_t count, Rows<double> x, std::size_t width) const;
  void solve_upper(std::size_t first, std::size_t count, Rows<double> x, std::size_t width) const;
  void substitute(double* x) const;
  void substitute_transposed(double* x) const;

  const Kernels* kernels_;
  std::size_t size_;
  Buffer entries_;
  std::vector<std::size_t> pivots_;
  std::vector<double> inverse_pivots_;
  /// For each `lanes` columns, the row from which they are zero. Elimination stops there.
  std::vector<std::size_t> depths_;
  Scaling scaling_;
};

/// The checked factors of an operator's whole matrix.
DenseLu factor_whole(const sdk::Operator& op, std::size_t threads = 1);

}  // namespace spinfinity::solvers
