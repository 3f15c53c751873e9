// LU of a complex matrix that is banded but for a few long rows, at any precision.
#pragma once

#include "engine/spectrum/complex_number.hpp"

namespace spinfinity {

template <class Real>
class ProfileLu {
 public:
  /// A pivot that is zero becomes tiny, since inverse iteration aims at a singular matrix.
  explicit ProfileLu(std::vector<Segment<Real>> rows);

  [[nodiscard]] ComplexVector<Real> solve(const ComplexVector<Real>& right) const;
  /// The multiplications that it took.
  [[nodiscard]] double work() const { return work_; }

 private:
  std::size_t take_pivot(std::size_t column, std::vector<std::size_t>& open) const;

  /// Each holds its multipliers, and from its pivot on its part of U, with that pivot inverted.
  std::vector<Segment<Real>> rows_;
  /// Of each row as it was given: the reciprocal of its size, and where it ended.
  std::vector<double> scales_;
  std::vector<std::size_t> ends_, pivots_;
  double work_ = 0;
};

}  // namespace spinfinity
