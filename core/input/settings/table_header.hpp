#pragma once

#include "input/settings/table_names.hpp"
#include "input/settings/table_request.hpp"

namespace spinfinity::table {

/// Where a table's rows begin, and which of their cells are wanted.
struct Header {
  /// The rows follow it. With no names, it is the line before the first row.
  Line line{};
  Names names{};
  /// The indices of the position, of the value and, if there is one, of its imaginary part.
  std::vector<std::size_t> columns{};
  /// The number of cells in a row. 0 until a row shows it, as under a legend.
  std::size_t width = 0;
  char separator = ' ';
  /// Whether each row begins with a row number that the header does not name.
  bool has_index = false;

  [[nodiscard]] Cells cells_of(const Line& row) const;
  /// Its name, or else its number.
  [[nodiscard]] std::string name_of(std::size_t column) const;
};

/// Refuses a table that has no header with the wanted names, or two that disagree.
Header find_header(std::string_view text, const Request& request);

}  // namespace spinfinity::table
