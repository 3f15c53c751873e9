#include "input/settings/table_text.hpp"

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

#include "foundation/support/text.hpp"

namespace spinfinity::table {
namespace {

using Respelling = std::pair<std::string_view, std::string_view>;

constexpr std::string_view digits = "0123456789";
constexpr std::string_view blanks = " \t";
constexpr auto nowhere = std::string_view::npos;

constexpr Respelling plain_spellings[] = {
    {"\r\n", "\n"},  {"\r", "\n"},    {"\f", "\n"},     {"\x1a", ""},     {"\ufeff", ""},
    {"\u200b", ""},  {"\u00a0", " "}, {"\u202f", " "},  {"\u2009", " "},  {"\u2212", "-"},
    {"\u2013", "-"}, {"\u2018", "'"}, {"\u201c", "\""}, {"\u201d", "\""}, {"\u2019", "'"}};

constexpr Respelling greek_names[] = {{"α", "alpha"}, {"β", "beta"}, {"θ", "theta"}, {"ρ", "rho"},
                                      {"σ", "sigma"}, {"τ", "tau"},  {"φ", "phi"},   {"ψ", "psi"}};

std::string respelt(std::string_view text, std::span<const Respelling> spellings) {
  std::string result;
  result.reserve(text.size());
  while (!text.empty()) {
    const bool printable = text[0] >= ' ' && text[0] <= '~';
    const auto found = printable ? spellings.end()
                                 : std::find_if(spellings.begin(), spellings.end(),
                                                [&](auto s) { return text.starts_with(s.first); });
    result += found == spellings.end() ? text.substr(0, 1) : found->second;
    text.remove_prefix(found == spellings.end() ? 1 : found->first.size());
  }
  return result;
}

// Characters past U+FFFF can stand only in a title or a comment, so their halves need not be
// joined.
std::string from_utf16(std::string_view bytes, bool low_byte_first) {
  std::string text;
  for (std::size_t at = 0; at + 1 < bytes.size(); at += 2) {
    const auto byte = [&](bool second) -> unsigned {
      return static_cast<unsigned char>(bytes[at + (second ? 1 : 0)]);
    };
    const unsigned code = byte(low_byte_first) << 8U | byte(!low_byte_first);
    const auto put = [&](unsigned bits) { text += static_cast<char>(bits); };
    if (code < 0x80U) {
      put(code);
      continue;
    }
    if (code < 0x800U) {
      put(0xC0U | code >> 6U);
    } else {
      put(0xE0U | code >> 12U);
      put(0x80U | (code >> 6U & 0x3FU));
    }
    put(0x80U | (code & 0x3FU));
  }
  return text;
}

/// The length of the quoted cell with which the text begins, or 0.
std::size_t quoted_length(std::string_view text) {
  if (!text.starts_with('"') && !text.starts_with('\'')) return 0;
  for (std::size_t at = 1; (at = text.find(text[0], at)) != nowhere; at += 2) {
    if (at + 1 == text.size() || text[at + 1] != text[0]) return at + 1;
  }
  return 0;
}

bool all_digits(std::string_view text) { return text.find_first_not_of(digits) == nowhere; }

DecimalMark mark_of(std::string_view text) {
  if (text.starts_with('-') || text.starts_with('+')) text.remove_prefix(1);
  const std::size_t at = text.find_first_of(".,");
  if (at == nowhere) return DecimalMark::none;
  if (text[at] == '.') return DecimalMark::point;
  const bool groups = at >= 1 && at <= 3 && text[0] != '0' && text.size() == at + 4 &&
                      all_digits(text.substr(at + 1));
  return groups ? DecimalMark::doubtful_comma : DecimalMark::comma;
}

/// Fortran writes 1.0D-3, and 1.0-100 where the exponent leaves no room; Mathematica 1.*^-3.
void respell_exponent(std::string& text) {
  if (const std::size_t letter = text.find_first_of("dDqQ"); letter != nowhere) text[letter] = 'e';
  if (const std::size_t power = text.find("*^"); power != nowhere) text.replace(power, 2, "e");
  const std::size_t sign = text.find_last_of("+-");
  if (sign != nowhere && sign + 4 == text.size() && text.find('.') < sign &&
      text.find_first_of("eE") == nowhere) {
    text.insert(sign, "e");
  }
}

}  // namespace

std::string plain_text(std::string_view bytes) {
  const bool low_byte_first = bytes.starts_with("\xff\xfe");
  if (low_byte_first || bytes.starts_with("\xfe\xff")) {
    return respelt(from_utf16(bytes, low_byte_first), plain_spellings);
  }
  return respelt(bytes, plain_spellings);
}

std::vector<std::string_view> split_cells(std::string_view line, char separator) {
  const std::string stops = separator == ' ' ? "# \t" : std::string{'#', separator};
  const std::string_view padding = separator == '\t' ? " " : blanks;
  std::vector<std::string_view> cells;
  for (;;) {
    line.remove_prefix(std::min(line.find_first_not_of(padding), line.size()));
    const std::size_t quoted = quoted_length(line);
    const std::size_t end = std::min(line.find_first_of(stops, quoted), line.size());
    std::string_view cell = trimmed(line.substr(0, end));
    if (quoted > 0 && cell.size() == quoted) cell = trimmed(cell.substr(1, quoted - 2));
    if (end > 0 || separator != ' ') cells.push_back(cell);
    if (end == line.size() || line[end] == '#') return cells;
    line.remove_prefix(end + 1);
  }
}

std::string comparable_name(std::string_view name) {
  const std::size_t colon = name.find(':');
  if (colon != nowhere && colon > 0 && all_digits(name.substr(0, colon))) {
    name.remove_prefix(colon + 1);
  }
  return lower_case(respelt(trimmed(name), greek_names));
}

std::optional<Number> read_number(std::string_view cell) {
  if (cell.starts_with("+-")) return {};
  std::string text(cell);
  std::replace(text.begin(), text.end(), ',', '.');
  double value = to_double(text);
  if (std::isnan(value)) {
    respell_exponent(text);
    value = to_double(text);
  }
  if (!std::isfinite(value)) return {};
  return Number{value, mark_of(cell)};
}

}  // namespace spinfinity::table
