#include "output/report/escape.hpp"

#include <bit>
#include <cmath>

#include "foundation/support/text.hpp"

namespace spinfinity::report {
namespace {

/// The bytes of the character with which the text begins; 0 unless it is UTF-8 that XML allows.
std::size_t character_length(std::string_view text) {
  const auto byte = [&](std::size_t k) -> unsigned { return static_cast<unsigned char>(text[k]); };
  const auto length =
      static_cast<std::size_t>(std::countl_one(static_cast<unsigned char>(text[0])));
  if (length < 2 || length > std::min<std::size_t>(4, text.size())) return length == 0 ? 1 : 0;
  unsigned code = byte(0) & 0x7FU >> length;
  for (std::size_t k = 1; k < length; ++k) {
    if ((byte(k) & 0xC0U) != 0x80U) return 0;
    code = code << 6U | (byte(k) & 0x3FU);
  }
  const unsigned least = length == 2 ? 0x80 : length == 3 ? 0x800 : 0x10000;
  const bool is_barred = (code >= 0xD800 && code <= 0xDFFF) || code == 0xFFFE || code == 0xFFFF;
  return code >= least && code <= 0x10FFFF && !is_barred ? length : 0;
}

}  // namespace

std::string markup_text(std::string_view text) {
  std::string safe;
  safe.reserve(text.size());
  for (std::size_t length = 0; !text.empty();
       text.remove_prefix(std::max<std::size_t>(length, 1))) {
    length = character_length(text);
    if (length != 1) {
      safe += length > 0 ? text.substr(0, length) : "\ufffd";
      continue;
    }
    const char letter = text[0];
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
