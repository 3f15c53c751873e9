// The spelling of tables: encodings, cells and numbers, as people and their programs save them.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace spinfinity::table {

/// UTF-8 with no byte-order mark, "\n" between lines, and plain spaces, quotes and minus signs.
std::string plain_text(std::string_view bytes);

/// The cells of a line, without quotes or padding, up to a "#". The separator ' ' stands for any
/// run of spaces and tabs.
std::vector<std::string_view> split_cells(std::string_view line, char separator);

/// A column's name in the form in which names are compared: "ρ", "Rho" and "1:rho" give "rho".
std::string comparable_name(std::string_view name);

enum class DecimalMark : std::uint8_t {
  none,
  point,
  comma,
  /// As in "1,234", where the comma may group thousands.
  doubtful_comma
};

struct Number {
  double value;
  DecimalMark mark;
};

/// Nothing unless the whole cell is a finite number.
std::optional<Number> read_number(std::string_view cell);

}  // namespace spinfinity::table
