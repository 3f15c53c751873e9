// The names of a table's columns, from a header or a legend.
#pragma once

#include "input/settings/table_text.hpp"

namespace spinfinity::table {

/// A name, and the index of its column. A legend may give one column several.
using Names = std::vector<std::pair<std::string, std::size_t>>;

/// The cells of a header, with any unit joined to its name. None if the line is a sentence.
Names names_in_header(const Line& line, char separator);

/// Whether the cells are a row of units: in brackets, or made of the usual symbols.
bool are_units(const Cells& cells);

/// The line without a label such as "columns:".
Line without_label(Line line);

/// Entries such as "1:x 2:u", "[1] = x" and "column 1: x", with their numbers as written.
Names names_in_legend(std::string_view text);

/// The columns with that name: those spelt exactly so if there are any, else those in another
/// letter case, else those with a unit.
std::vector<std::size_t> columns_named(const Names& names, const std::string& wanted);

/// Pairs of names for the real and the imaginary part of a column.
std::vector<std::pair<std::string, std::string>> names_of_parts(const std::string& name);

}  // namespace spinfinity::table
