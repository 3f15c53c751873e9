// The text of tables: encodings, lines and cells, as people and their programs save them.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace spinfinity::table {

using Cells = std::vector<std::string_view>;

/// A comma comes late, since it may be the decimal mark.
inline constexpr std::string_view separators = ";|\t, ";

/// UTF-8 with no byte-order mark, "\n" between lines, and plain spaces, quotes and minus signs.
/// Mathematica's lists become lines.
std::string plain_text(std::string_view bytes);

struct Line {
  std::size_t number = 0;
  /// Without a comment's mark.
  std::string_view text{};
  bool comment = false;
  /// The text after this line.
  std::string_view rest{};
};

/// Moves to the next line that holds more than empty cells or a ruler.
bool advance(Line& line);

/// The cells of a line, without quotes or padding, up to a comment. The separator ' ' stands for
/// any run of spaces and tabs. Empty cells at the end are dropped, down to `least` cells.
Cells split_cells(std::string_view line, char separator, std::size_t least = 0);

/// Whether a cell stands for a number that is not there, as "nan" and "#N/A" do.
bool is_missing(std::string_view cell);

/// A column's name in the form in which names are compared: "ρ", "Rho" and "1:rho" give "rho".
std::string comparable_name(std::string_view name);

/// In quotes, and cut short.
std::string excerpt(std::string_view text);

}  // namespace spinfinity::table
