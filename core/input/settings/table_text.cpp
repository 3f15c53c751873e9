#include "input/settings/table_text.hpp"

#include <algorithm>
#include <span>
#include <utility>

#include "foundation/support/text.hpp"
#include "input/settings/table_number.hpp"

namespace spinfinity::table {
namespace {

using Respelling = std::pair<std::string_view, std::string_view>;

constexpr std::string_view digits = "0123456789";
constexpr std::string_view blanks = " \t";
constexpr std::string_view comment_marks = "#%!";
constexpr auto nowhere = std::string_view::npos;

constexpr Respelling plain_spellings[] = {
    {"\r\n", "\n"},  {"\r", "\n"},    {"\f", "\n"},     {"\x1a", ""},     {"\ufeff", ""},
    {"\u200b", ""},  {"\u00a0", " "}, {"\u202f", " "},  {"\u2009", " "},  {"\u2212", "-"},
    {"\u2013", "-"}, {"\u2018", "'"}, {"\u201c", "\""}, {"\u201d", "\""}, {"\u2019", "'"}};

constexpr Respelling greek_names[] = {{"α", "alpha"}, {"β", "beta"}, {"θ", "theta"}, {"ρ", "rho"},
                                      {"σ", "sigma"}, {"τ", "tau"},  {"φ", "phi"},   {"ψ", "psi"},
                                      {"Φ", "phi"},   {"Ψ", "psi"},  {"κ", "kappa"}};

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

/// Mathematica writes {x, u} on each line, or the whole table as one list that runs over lines.
std::string lists_as_lines(std::string_view text) {
  std::string lines;
  bool in_row = false;
  bool line_is_ended = false;
  while (!text.empty()) {
    const char letter = text[0];
    std::size_t length = 1;
    if (text.starts_with("(*")) {
      length = std::min(text.find("*)"), text.size() - 2) + 2;
    } else if (text.starts_with("\\\n")) {
      length = std::min(text.find_first_not_of(blanks, 2), text.size());
    } else if (letter == '{' || letter == '}') {
      if (letter == '}' && in_row) lines += '\n';
      line_is_ended |= letter == '}' && in_row;
      in_row = letter == '{';
    } else if (letter == '\n') {
      if (!in_row && !std::exchange(line_is_ended, false)) lines += '\n';
    } else if (in_row || !line_is_ended || letter != ',') {
      lines += letter;
    }
    text.remove_prefix(length);
  }
  return lines;
}

bool has_lists(std::string_view text) {
  Line line{.rest = text};
  // A title or a header may stand above them.
  for (int plain = 0; plain < 3 && advance(line); plain += line.comment ? 0 : 1) {
    const std::string_view content = trimmed(line.text);
    if (!line.comment && content.starts_with('{') && content.find(',') != nowhere) return true;
  }
  return false;
}

/// The length of the cell in quotes or brackets with which the text begins, or 0.
std::size_t enclosed_length(std::string_view text) {
  if (text.starts_with('(') || text.starts_with("Complex[")) {
    const std::size_t end = text.find_first_of(")]\t;#");
    return end != nowhere && (text[end] == ')' || text[end] == ']') ? end + 1 : 0;
  }
  if (!text.starts_with('"') && !text.starts_with('\'')) return 0;
  for (std::size_t at = 1; (at = text.find(text[0], at)) != nowhere; at += 2) {
    if (at + 1 == text.size() || text[at + 1] != text[0]) return at + 1;
  }
  return 0;
}

/// The length of the spreadsheet's error with which the text begins, such as #N/A, or 0.
std::size_t error_length(std::string_view text) {
  constexpr std::string_view known[] = {"#N/A",   "#NV",   "#N/V",   "#N/D",    "#N/B",   "#NUM!",
                                        "#NULL!", "#REF!", "#NAME?", "#VALUE!", "#DIV/0!"};
  if (!text.starts_with('#')) return 0;
  const std::size_t end = std::min(text.find_first_of(separators), text.size());
  const std::string_view word = text.substr(0, end);
  if (std::ranges::count(known, word) > 0) return end;
  // In other languages they have the same form. A column that is too narrow shows as #####.
  if (end + 1 >= text.size() || text[end] == ' ') return 0;
  const bool shouts = (word.ends_with('!') || word.ends_with('?')) &&
                      word.find_first_of("abcdefghijklmnopqrstuvwxyz") == nowhere;
  const bool is_hidden = end > 2 && word.find_first_not_of('#') == nowhere &&
                         std::string_view("+-0123456789").find(text[end + 1]) != nowhere;
  return shouts || is_hidden ? end : 0;
}

/// Blanks also stand inside a complex number: 1.0 + 2.0*I.
void join_complex_numbers(Cells& cells) {
  for (std::size_t k = 1; k + 1 < cells.size(); ++k) {
    if (cells[k] != "+" && cells[k] != "-") continue;
    const std::string_view sum(cells[k - 1].data(), cells[k + 1].data() + cells[k + 1].size());
    if (!read_number(sum)) continue;
    cells[k - 1] = sum;
    cells.erase(cells.begin() + k, cells.begin() + k + 2);
  }
}

bool all_digits(std::string_view text) { return text.find_first_not_of(digits) == nowhere; }

}  // namespace

std::string plain_text(std::string_view bytes) {
  const bool low_byte_first = bytes.starts_with("\xff\xfe");
  std::string text = low_byte_first || bytes.starts_with("\xfe\xff")
                         ? respelt(from_utf16(bytes, low_byte_first), plain_spellings)
                         : respelt(bytes, plain_spellings);
  return has_lists(text) ? lists_as_lines(text) : text;
}

bool advance(Line& line) {
  while (!line.rest.empty()) {
    const std::size_t end = std::min(line.rest.find('\n'), line.rest.size());
    line.text = line.rest.substr(0, end);
    line.rest.remove_prefix(std::min(end + 1, line.rest.size()));
    ++line.number;
    const std::string_view content = trimmed(line.text);
    if (content.find_first_not_of(" \t,;|\"#%!-=:+`") == nowhere) continue;
    line.comment = comment_marks.find(content[0]) != nowhere && error_length(content) == 0;
    if (line.comment) line.text = content.substr(content.find_first_not_of(comment_marks));
    return true;
  }
  return false;
}

Cells split_cells(std::string_view line, char separator, std::size_t least) {
  const std::string stops = separator == ' ' ? "# \t" : std::string{'#', separator};
  const std::string_view padding = separator == '\t' ? " " : blanks;
  Cells cells;
  for (;;) {
    line.remove_prefix(std::min(line.find_first_not_of(padding), line.size()));
    const std::size_t whole = std::max(enclosed_length(line), error_length(line));
    const std::size_t end = std::min(line.find_first_of(stops, whole), line.size());
    std::string_view cell = trimmed(line.substr(0, end));
    if (whole > 0 && cell.size() == whole && (cell[0] == '"' || cell[0] == '\''))
      cell = trimmed(cell.substr(1, whole - 2));
    if (end > 0 || separator != ' ') cells.push_back(cell);
    if (end == line.size() || line[end] == '#') break;
    line.remove_prefix(end + 1);
  }
  if (separator == ' ') join_complex_numbers(cells);
  while (cells.size() > least && cells.back().empty()) cells.pop_back();
  return cells;
}

bool is_missing(std::string_view cell) {
  if (cell.starts_with('-') || cell.starts_with('+')) cell.remove_prefix(1);
  const std::string word = lower_case(cell);
  return cell.starts_with('#') || word == "nan" || word == "na" || word == "n/a" || word == "inf" ||
         word == "infinity" || word == "indeterminate";
}

std::string comparable_name(std::string_view name) {
  const std::size_t colon = name.find(':');
  if (colon != nowhere && colon > 0 && all_digits(name.substr(0, colon))) {
    name.remove_prefix(colon + 1);
  }
  return lower_case(respelt(trimmed(name), greek_names));
}

std::string excerpt(std::string_view text) { return "'" + abbreviated(text, 40) + "'"; }

}  // namespace spinfinity::table
