// Escapes text for HTML, SVG and CSV.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace spinfinity::report {

/// Safe between tags and in a quoted attribute, in HTML and in SVG.
std::string markup_text(std::string_view text);

/// Quoted if need be, and with an apostrophe before what a spreadsheet would take for a formula.
std::string csv_text(std::string_view text);

/// All its digits; empty if it is not finite.
std::string csv_number(double number);

/// One line of cells that are text.
std::string csv_line(const std::vector<std::string>& names);

}  // namespace spinfinity::report
