// Numbers as Fortran, NumPy, Mathematica and spreadsheets write them.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace spinfinity::table {

enum class DecimalMark : std::uint8_t {
  none,
  point,
  comma,
  /// As in "1,234", where the comma may group thousands.
  doubtful_comma
};

template <class Real>
struct Number {
  Real real{}, imaginary{};
  DecimalMark mark = DecimalMark::none;
  /// The significant digits of its longer part; 0 for a fraction.
  int digits = 0;
};

/// Nothing unless the whole cell is a finite number. Real is double or Big.
template <class Real = double>
std::optional<Number<Real>> read_number(std::string_view cell);

}  // namespace spinfinity::table
