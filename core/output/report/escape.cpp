#include "output/report/escape.hpp"

#include <cmath>

#include "foundation/support/text.hpp"

namespace spinfinity::report {

std::string markup_text(std::string_view text) {
  std::string safe;
  safe.reserve(text.size());
  for (const char letter : text) {
    switch (letter) {
      case '&':
        safe += "&amp;";
        break;
      case '<':
        safe += "&lt;";
        break;
      case '>':
        safe += "&gt;";
        break;
      case '"':
        safe += "&quot;";
        break;
      default:
        // XML has no way to write most control characters.
        safe += static_cast<unsigned char>(letter) < ' ' && letter != '\n' ? ' ' : letter;
    }
  }
  return safe;
}

std::string csv_text(std::string_view text) {
  const std::string_view bare = trimmed(text);
  const bool formula = !bare.empty() && std::string_view("=+-@").find(bare[0]) != std::string::npos;
  std::string cell = (formula ? "'" : "") + std::string(text);
  if (cell.find_first_of("\",;\t\r\n") == std::string::npos) return cell;
  std::string quoted = "\"";
  for (const char letter : cell) quoted.append(letter == '"' ? 2 : 1, letter);
  return quoted + '"';
}

std::string csv_number(double number) { return std::isfinite(number) ? shortest(number) : ""; }

std::string csv_line(const std::vector<std::string>& names) {
  std::string line;
  for (std::size_t i = 0; i < names.size(); ++i) line += (i > 0 ? "," : "") + csv_text(names[i]);
  return line + '\n';
}

}  // namespace spinfinity::report
