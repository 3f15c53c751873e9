#include "input/settings/table_names.hpp"

#include <algorithm>

#include "foundation/support/text.hpp"
#include "input/settings/table_number.hpp"

namespace spinfinity::table {
namespace {

/// Words between other words that no header has, and more that show a comment to be a remark.
constexpr std::string_view title_words[] = {"versus", "against", "vs.", "w.r.t.", "="};
constexpr std::string_view remark_words[] = {
    "vs",   "of",   "the",   "as",       "and", "at",   "for",  "in",    "is",
    "over", "from", "on",    "by",       "to",  "with", "are",  "+",     "-",
    "*",    "/",    "along", "function", "->",  "wrt",  "then", "gives", "given"};

bool is_sentence(const Cells& words, bool in_comment) {
  for (std::size_t k = 1; k + 1 < words.size(); ++k) {
    const std::string word = lower_case(words[k]);
    if (std::ranges::count(title_words, word) > 0 ||
        (in_comment && std::ranges::count(remark_words, word) > 0))
      return true;
  }
  return in_comment && std::ranges::any_of(words, [](auto word) { return word.ends_with(':'); });
}

/// "u [1/M]" and "u(x)" give "u".
std::string_view without_unit(std::string_view name) {
  const bool closes = name.ends_with(']') || name.ends_with(')');
  return closes ? trimmed(name.substr(0, name.find_first_of("[("))) : name;
}

/// The length of the number of a legend's entry with which the text begins, or 0.
std::size_t marker_length(std::string_view text, std::size_t& number) {
  std::size_t at = 0;
  const auto skip = [&](std::string_view letters) {
    const std::size_t before = at;
    at = std::min(text.find_first_not_of(letters, at), text.size());
    return at - before;
  };
  const std::string word = lower_case(text.substr(0, 6));
  const bool has_word = word.starts_with("col");
  if (has_word) at = word == "column" ? 6 : 3;
  if (has_word) skip(". ");
  const bool opens = skip("[(") == 1;
  const std::size_t first = at;
  const std::size_t length = skip("0123456789");
  if (length == 0 || length > 4) return 0;
  number = std::stoul(std::string(text.substr(first, length)));
  const bool closes = skip("])") == 1;
  skip(" ");
  const bool is_marked = skip(":=.") == 1 || closes || has_word;
  skip(" \t");
  // Athena++ has names such as 1-mom.
  const std::string_view name = text.substr(at, text.find_first_of(separators, at) - at);
  const bool has_name =
      at < text.size() && (text[at] < '0' || text[at] > '9' || (closes && !read_number(name)));
  return is_marked && has_name && (closes || !opens) ? at : 0;
}

std::string name_in_entry(std::string_view text) {
  for (const std::string_view before_remark : {", ", "; ", " - ", ": "})
    text = text.substr(0, text.find(before_remark));
  text = trimmed(text);
  if (text.ends_with(',') || text.ends_with(';')) text.remove_suffix(1);
  return std::string(text);
}

/// Such as "km", with any of SI's prefixes.
bool is_unit_symbol(std::string_view word) {
  constexpr std::string_view prefixes[] = {"",  "f", "p", "n", "u", "µ", "μ", "m",
                                           "c", "d", "h", "k", "M", "G", "T"};
  constexpr std::string_view metric[] = {"m",   "s",   "g", "K",  "A",  "V",  "W",   "J",  "N",
                                         "C",   "T",   "G", "Pa", "Hz", "eV", "pc",  "yr", "mol",
                                         "rad", "bar", "L", "S",  "F",  "H",  "Ohm", "Ω"};
  constexpr std::string_view others[] = {"M",   "Msun", "AU",  "au",   "erg", "dyn", "deg", "degC",
                                         "°",   "°C",   "sec", "min",  "h",   "day", "ft",  "in",
                                         "psi", "atm",  "dB",  "none", "arb", "Å"};
  return std::ranges::count(others, word) > 0 || std::ranges::any_of(prefixes, [&](auto prefix) {
           return word.starts_with(prefix) &&
                  std::ranges::count(metric, word.substr(prefix.size())) > 0;
         });
}

bool is_unit(std::string_view cell) {
  if (cell.empty() || cell == "1" || cell == "a.u.") return true;
  if (read_number(cell) || is_missing(cell)) return false;
  if (cell[0] == '[' || cell[0] == '(') return true;
  // A faulty row such as "0.5m" is no unit.
  if (cell[0] >= '0' && cell[0] <= '9' && !cell.starts_with("1/")) return false;
  while (!cell.empty()) {
    const std::size_t end = std::min(cell.find_first_of("/*^-%() 0123456789"), cell.size());
    if (end > 0 && !is_unit_symbol(cell.substr(0, end))) return false;
    cell.remove_prefix(std::max<std::size_t>(end, 1));
  }
  return true;
}

}  // namespace

bool are_units(const Cells& cells) {
  const auto is_blank = [](auto cell) { return cell.empty() || cell == "1" || cell == "-"; };
  return std::ranges::all_of(cells, is_unit) &&
         (std::ranges::count(cells, "1") == 0 || !std::ranges::all_of(cells, is_blank));
}

Names names_in_header(const Line& line, char separator) {
  const Cells cells = split_cells(line.text, separator);
  Names names;
  Cells words;
  bool in_unit = false;
  for (const std::string_view cell : cells) {
    const bool opens = cell.starts_with('[') || cell.starts_with('(');
    if (separator == ' ' && !names.empty() && (in_unit || opens)) {
      names.back().first.append(" ").append(cell);
    } else {
      names.emplace_back(cell, names.size());
      words.push_back(cell);
    }
    const std::string& name = names.back().first;
    in_unit = std::ranges::count(name, '[') + std::ranges::count(name, '(') >
              std::ranges::count(name, ']') + std::ranges::count(name, ')');
  }
  return separator == ' ' && is_sentence(words, line.comment) ? Names() : names;
}

Line without_label(Line line) {
  const std::size_t end = std::min(line.text.find(": "), line.text.find("= "));
  if (end < line.text.find_first_of(",;|\t\"")) line.text.remove_prefix(end + 2);
  return line;
}

Names names_in_legend(std::string_view text) {
  Names names;
  std::size_t start = 0;
  for (std::size_t at = 0; at <= text.size(); ++at) {
    std::size_t number = 0;
    const bool begins_a_word = at == 0 || separators.find(text[at - 1]) != std::string_view::npos;
    const std::size_t length = begins_a_word ? marker_length(text.substr(at), number) : 0;
    if (length == 0 && at < text.size()) continue;
    if (!names.empty()) names.back().first = name_in_entry(text.substr(start, at - start));
    if (length == 0) break;
    names.emplace_back("", number);
    start = at += length;
  }
  return names;
}

std::vector<std::size_t> columns_named(const Names& names, const std::string& wanted) {
  const std::string comparable = comparable_name(wanted);
  std::vector<std::size_t> found;
  for (int likeness = 0; likeness < 4 && found.empty(); ++likeness) {
    for (const auto& [name, index] : names) {
      const std::string_view bare = likeness < 2 ? name : without_unit(name);
      const bool matches = likeness % 2 == 0 ? bare == wanted : comparable_name(bare) == comparable;
      if (matches && std::ranges::count(found, index) == 0) found.push_back(index);
    }
  }
  return found;
}

std::vector<std::pair<std::string, std::string>> names_of_parts(const std::string& name) {
  std::vector<std::pair<std::string, std::string>> pairs;
  for (const auto& [real, imaginary] :
       {std::pair<std::string, std::string>("re", "im"), {"real", "imag"}}) {
    for (const std::string joint : {"_", ".", " "}) {
      pairs.emplace_back(name + joint + real, name + joint + imaginary);
      pairs.emplace_back(real + joint + name, imaginary + joint + name);
    }
    pairs.emplace_back(real + "(" + name + ")", imaginary + "(" + name + ")");
    pairs.emplace_back(real + "[" + name + "]", imaginary + "[" + name + "]");
  }
  return pairs;
}

}  // namespace spinfinity::table
