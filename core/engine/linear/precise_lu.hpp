#pragma once

#include "foundation/numeric/matrix.hpp"

namespace spinfinity {

/// Dense LU with partial pivoting, at the thread's precision. It works in blocks, since the
/// products of multiply.hpp are many times faster than Eigen's on these numbers.
class PreciseLu {
 public:
  explicit PreciseLu(Matrix<Big> matrix);

  [[nodiscard]] bool is_singular() const { return is_singular_; }
  /// Overwrites a right-hand side with its solution.
  void solve(Big* vector) const;

  static double seconds(double size);

 private:
  void equilibrate();
  void factor_panel(std::size_t first, std::size_t last);
  void update_the_rest(std::size_t first, std::size_t last);

  Matrix<Big> lu_;
  /// The powers of two that the rows were multiplied by, and where each row came from.
  std::vector<int> exponents_;
  std::vector<std::size_t> order_;
  bool is_singular_ = false;
};

}  // namespace spinfinity
