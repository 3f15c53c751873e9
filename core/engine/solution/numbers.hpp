#pragma once

#include "engine/solution/solution.hpp"
#include "foundation/numeric/matrix.hpp"

namespace spinfinity {

/// rows x columns numbers from `first` on, with all the digits that Real can hold.
template <class Real>
Matrix<Real> block_of(const Numbers& numbers, std::size_t first, std::size_t rows,
                      std::size_t columns) {
  const auto take = [&](const auto& from) {
    return Matrix<Real>(rows, columns, {from.data() + first, from.data() + first + rows * columns});
  };
  if constexpr (is_big<Real>) {
    if (!numbers.precise.empty()) return take(numbers.precise);
  }
  return take(numbers.rounded);
}

}  // namespace spinfinity
