#include "input/settings/toml_text.hpp"

#include <algorithm>
#include <cmath>

#include "foundation/support/limits.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

// Just past the string or comment that begins at `at`.
std::size_t past_quoted(std::string_view text, std::size_t at) {
  const char quote = text[at];
  if (quote == '#') return std::min(text.find('\n', at), text.size());
  const std::string triple(3, quote);
  const std::string_view closer = text.substr(at, 3) == triple ? triple : text.substr(at, 1);
  for (at += closer.size(); at < text.size(); ++at) {
    if (text[at] == '\n' && closer.size() == 1) return at;
    if (text[at] == '\\' && quote == '"') {
      ++at;
    } else if (text.substr(at, closer.size()) == closer) {
      at += closer.size();
      while (closer.size() == 3 && at < text.size() && text[at] == quote) ++at;
      return at;
    }
  }
  return text.size();
}

std::string mended_value(const std::string& word) {
  std::string lower = lower_case(word);
  if (lower == "true" || lower == "false") return lower;
  std::string number = lower;
  std::replace(number.begin(), number.end(), 'd', 'e');
  return number != lower && std::isfinite(to_double(number)) ? number : word;
}

}  // namespace

std::string as_strict_toml(std::string_view text,
                           const std::shared_ptr<const std::string>& source) {
  if (text.starts_with("\xFF\xFE") || text.starts_with("\xFE\xFF") ||
      text.substr(0, 64).find('\0') != std::string_view::npos) {
    refuse({source, 1}, "this is UTF-16 or no text at all; save the run file as UTF-8");
  }
  if (text.starts_with("\xEF\xBB\xBF")) text.remove_prefix(3);
  std::string plain(text);
  std::size_t dots = 0;
  for (std::size_t at = 0; at < plain.size();) {
    const char next = plain[at];
    if (next == '"' || next == '\'' || next == '#') {
      at = past_quoted(plain, at);
      continue;
    }
    const std::size_t end = std::min(plain.find_first_of("\"'#=,[]{} \t\r\n", at), plain.size());
    if (end == at) {
      if (next != ' ' && next != '\t') dots = 0;
      // Old Macs end a line with a bare carriage return.
      if (next == '\r' && plain[at + 1] != '\n') plain[at] = '\n';
      ++at;
      continue;
    }
    const std::string word = plain.substr(at, end - at);
    dots += std::count(word.begin(), word.end(), '.');
    if (dots >= limits::key_depth) {
      const auto line = std::count(plain.begin(), plain.begin() + static_cast<long>(at), '\n') + 1;
      refuse({source, static_cast<std::uint32_t>(line)},
             "a key has more parts than the limit of " + std::to_string(limits::key_depth));
    }
    const std::size_t after = plain.find_first_not_of(" \t", end);
    if (after == std::string::npos || plain[after] != '=') {
      plain.replace(at, word.size(), mended_value(word));
    }
    at = end;
  }
  return plain;
}

std::string syntax_hint(std::string_view text, std::size_t line) {
  for (; line > 1 && text.find('\n') != std::string_view::npos; --line) {
    text.remove_prefix(text.find('\n') + 1);
  }
  const std::string_view row = trimmed(text.substr(0, text.find('\n')));
  const auto has = [&](std::string_view part) { return row.find(part) != std::string_view::npos; };
  const std::string_view value = has("=") ? trimmed(row.substr(row.find('=') + 1)) : "";
  std::string cause;
  if (has("“") || has("”") || has("‘") || has("’")) {
    cause = "it has curly quotes; write straight ones, as in name = \"text\"";
  } else if (has("\u00a0")) {
    cause = "it has a no-break space; write a plain one";
  } else if (!has("=") && !row.starts_with('[')) {
    cause = "a line is key = value, a [table], or a comment that begins with #";
  } else if (has(",") && value.find_first_not_of("0123456789,+-eE") == std::string_view::npos) {
    cause = "write a decimal point, not a decimal comma";
  } else if (!value.empty() && value.find_first_of("\"'[{") != 0) {
    cause =
        "a formula, a name or a number such as .5 goes in quotes: \"" + abbreviated(value) + "\"";
  }
  return "\n    " + abbreviated(row) + (cause.empty() ? "" : "\n  " + cause);
}

}  // namespace spinfinity
