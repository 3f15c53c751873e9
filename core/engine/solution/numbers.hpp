#pragma once

#include "foundation/numeric/real.hpp"

namespace spinfinity {

/// Numbers at the run's precision: always as doubles, and above 16 digits in full as well.
struct Numbers {
  std::vector<double> rounded{};
  std::vector<Big> precise{};
};

template <class Real>
Numbers as_numbers(std::vector<Real> values) {
  if constexpr (std::is_same_v<Real, double>) return {std::move(values)};
  Numbers numbers{convert_all<double>(values)};
  if constexpr (is_big<Real>) numbers.precise = std::move(values);
  return numbers;
}

/// `count` numbers from `first` on, with all the digits that Real can hold. They are copied to
/// `store` only if they must be converted.
template <class Real>
const Real* read_numbers(const Numbers& numbers, std::size_t first, std::size_t count,
                         std::vector<Real>& store) {
  const double* rounded = numbers.rounded.data() + first;
  if constexpr (is_big<Real>) {
    if (!numbers.precise.empty()) return numbers.precise.data() + first;
    store.assign(rounded, rounded + count);
    return store.data();
  } else {
    return rounded;
  }
}

template <class Real>
Real read_number(const Numbers& numbers, std::size_t index) {
  std::vector<Real> store;
  return *read_numbers(numbers, index, 1, store);
}

}  // namespace spinfinity
