// toml++ would round numbers to double, so we write TOML ourselves.
#include <algorithm>
#include <cmath>

#include "foundation/support/json.hpp"
#include "foundation/support/text.hpp"
#include "input/settings/toml.hpp"

namespace spinfinity {
namespace {

std::string entry(const std::string& key, const std::string& rest) {
  const bool bare = !key.empty() && std::all_of(key.begin(), key.end(), [](char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '_' ||
           c == '-';
  });
  return (bare ? key : quoted_text(key)) + rest;
}

// Such a number is written as a formula.
bool is_beyond_toml(const Value& value) {
  constexpr std::size_t longest_literal = 100;
  const double size = std::abs(value.number());
  return value.is_number() && (value.text().size() > longest_literal || std::isinf(size) ||
                               (value.kind() == Value::Kind::integer && size >= 0x1p63));
}

std::vector<std::string> inline_items(const Value& value) {
  std::vector<std::string> items;
  for (std::size_t i = 0; i < value.size(); ++i) {
    if (value.items()[i].is_null()) continue;
    const std::string item = to_inline_toml(value.items()[i]);
    items.push_back(value.is_table() ? entry(value.keys()[i], " = " + item) : item);
  }
  return items;
}

std::string line(const std::string& key, const Value& value) {
  if (value.is_null()) return "";
  std::string text = entry(key, " = " + to_inline_toml(value) + "\n");
  if (text.size() <= 100 || !value.is_array()) return text;
  return entry(key, " = [\n  " + join(inline_items(value), ",\n  ") + ",\n]\n");
}

}  // namespace

std::string to_inline_toml(const Value& value) {
  if (value.is_text() || is_beyond_toml(value)) return quoted_text(value.text());
  if (value.is_array()) return "[" + join(inline_items(value)) + "]";
  if (value.is_table()) return value.size() == 0 ? "{}" : "{ " + join(inline_items(value)) + " }";
  return value.text();
}

std::string to_toml(const Value& table) {
  std::string plain;
  std::string sections;
  for (std::size_t i = 0; i < table.size(); ++i) {
    const Value& value = table.items()[i];
    if (!value.is_table()) {
      plain += line(table.keys()[i], value);
      continue;
    }
    sections += "\n[" + entry(table.keys()[i], "]\n");
    for (std::size_t j = 0; j < value.size(); ++j)
      sections += line(value.keys()[j], value.items()[j]);
  }
  return plain.empty() && !sections.empty() ? sections.substr(1) : plain + sections;
}

}  // namespace spinfinity
