#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace spinfinity {

/// The shortest text that reads back as the same double.
std::string shortest(double number);
/// Two significant digits, as in "3.1e-13".
std::string brief(double number);
/// "1.5 GB".
std::string bytes_text(double bytes);
/// Reads a decimal number whatever the locale; NaN unless all of the text is one.
double to_double(std::string_view text);

std::string lower_case(std::string_view text);
/// Always a part of `text`, even if nothing is left.
std::string_view trimmed(std::string_view text);
/// Cuts text that would flood a message.
std::string abbreviated(std::string_view text, std::size_t most = 80);
std::string join(const std::vector<std::string>& parts, std::string_view separator = ", ");
std::vector<std::string> split(std::string_view text, char separator);
/// "1 row", "2 rows".
std::string counted(std::size_t count, const std::string& noun);

/// "; did you mean 'x'?" if a candidate is close to the word, else nothing.
std::string did_you_mean(std::string_view word, const std::vector<std::string>& candidates);

/// The number, if all of the text is digits and they fit in 32 bits.
std::optional<std::size_t> count_in(std::string_view text);

}  // namespace spinfinity
