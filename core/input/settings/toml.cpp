#include "input/settings/toml.hpp"

#include <toml++/toml.h>

#include <algorithm>
#include <cmath>

#include "foundation/support/limits.hpp"
#include "foundation/support/text.hpp"
#include "input/settings/toml_text.hpp"

namespace spinfinity {
namespace {

std::string child_key(const std::string& parent, std::string_view key) {
  return parent.empty() ? std::string(key) : parent + "." + std::string(key);
}

std::string item_key(const std::string& parent, std::size_t index) {
  return parent + "[" + std::to_string(index) + "]";
}

class Converter {
 public:
  Converter(std::string_view text, std::shared_ptr<const std::string> source)
      : text_(text), source_(std::move(source)) {
    for (std::size_t at = 0; at < text.size(); ++at) {
      if (text[at] == '\n') line_starts_.push_back(at + 1);
    }
  }

  Value convert(const toml::node& node, const std::string& key, std::size_t depth) {
    const Origin origin{source_, node.source().begin.line, node.source().begin.column, key};
    if (depth > limits::key_depth) {
      refuse({source_, origin.line, origin.column},
             "nested more deeply than the limit of " + std::to_string(limits::key_depth));
    }
    Value value;
    if (const toml::table* table = node.as_table()) {
      value = convert_table(*table, key, depth);
    } else if (const toml::array* array = node.as_array()) {
      value = Value::array();
      for (const toml::node& item : *array) {
        value.push_back(convert(item, item_key(key, value.size()), depth + 1));
      }
    } else if (node.is_floating_point()) {
      const double rounded = node.as_floating_point()->get();
      // JSON has no infinite number, so one is kept as the formula that means the same.
      value =
          std::isinf(rounded) ? Value(rounded > 0 ? "inf" : "-inf") : Value::real(literal(origin));
    } else if (node.is_integer()) {
      value = node.as_integer()->get();
    } else if (node.is_boolean()) {
      value = node.as_boolean()->get();
    } else if (node.is_string()) {
      value = node.as_string()->get();
    } else {
      refuse(origin, "found a date or a time; if it is meant as text, put it in quotes");
    }
    value.origin = origin;
    return value;
  }

 private:
  Value convert_table(const toml::table& table, const std::string& key, std::size_t depth) {
    std::vector<std::pair<const toml::key*, const toml::node*>> written;
    for (const auto& [name, item] : table) written.emplace_back(&name, &item);
    std::sort(written.begin(), written.end(), [](const auto& a, const auto& b) {
      return a.second->source().begin < b.second->source().begin;
    });
    std::vector<std::pair<std::string, Value>> entries;
    entries.reserve(written.size());
    for (const auto& [name, item] : written) {
      entries.emplace_back(name->str(), convert(*item, child_key(key, name->str()), depth + 1));
    }
    return Value::table(std::move(entries));
  }

  // toml++ has rounded the number to double, so read its digits again. Columns count characters.
  std::string literal(const Origin& origin) {
    if (origin.line != line_ || origin.column < column_) {
      line_ = origin.line;
      column_ = 1;
      offset_ = line_starts_.at(line_ - 1);
    }
    for (; column_ < origin.column; ++column_) {
      ++offset_;
      while ((static_cast<unsigned char>(text_.at(offset_)) & 0xC0U) == 0x80U) ++offset_;
    }
    const std::size_t end = text_.find_first_not_of("0123456789+-._eE", offset_);
    std::string digits(text_.substr(offset_, end - offset_));
    std::erase(digits, '_');
    if (digits.starts_with('+')) digits.erase(0, 1);
    if (digits.size() < 3) refuse(origin, "found nan, but a number must be finite");
    return digits;
  }

  std::string_view text_;
  std::shared_ptr<const std::string> source_;
  std::vector<std::size_t> line_starts_{0};
  std::uint32_t line_ = 0, column_ = 0;
  std::size_t offset_ = 0;
};

bool is_word(std::string_view text) {
  return !text.empty() && text[0] >= 'a' && text[0] <= 'z' && text != "true" && text != "false";
}

bool is_small_count(std::string_view text) {
  return !text.empty() && text.size() < 10 && (text[0] != '0' || text.size() == 1) &&
         text.find_first_not_of("0123456789") == std::string_view::npos;
}

}  // namespace

Value parse_toml(std::string_view text, const std::string& source) {
  const auto name = std::make_shared<const std::string>(source);
  const std::string plain = as_strict_toml(text, name);
  try {
    return Converter(plain, name).convert(toml::parse(plain), "", 0);
  } catch (const toml::parse_error& error) {
    const toml::source_position where = error.source().begin;
    refuse({name, where.line, where.column},
           std::string(error.description()) + syntax_hint(plain, where.line));
  }
}

Value parse_setting(std::string_view text) {
  // Plugins' defaults come through here during a timed run, and are mostly this simple.
  if (is_word(text)) return std::string(text);
  if (is_small_count(text)) return std::stol(std::string(text));
  try {
    const Value document = parse_toml("value = " + std::string(text), "");
    if (document.size() == 1) return document.items()[0];
  } catch (const Error&) {
    // It is a bare string.
  }
  return std::string(text);
}

void set_origins(Value& value, const std::shared_ptr<const std::string>& source,
                 const std::string& key) {
  value.origin = {source, 0, 0, key};
  for (std::size_t i = 0; i < value.size(); ++i) {
    set_origins(value.items()[i], source,
                value.is_table() ? child_key(key, value.keys()[i]) : item_key(key, i));
  }
}

}  // namespace spinfinity
