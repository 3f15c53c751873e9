#pragma once

#include <concepts>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "foundation/support/error.hpp"

namespace spinfinity {

/// A tree of settings or results. Numbers are kept as text, so that they lose no digit between
/// TOML, the engine and JSON. Tables keep their order.
class Value {
 public:
  enum class Kind : std::uint8_t { null, boolean, integer, real, text, array, table };

  Value() = default;
  // NOLINTBEGIN(google-explicit-constructor): plain data converts, as in any JSON library.
  Value(bool flag) : kind_(Kind::boolean), text_(flag ? "true" : "false") {}
  template <std::integral Integer>
  Value(Integer number) : kind_(Kind::integer), text_(std::to_string(number)) {}
  /// The shortest text that reads back the same; null if it is not finite.
  Value(double number);
  Value(std::string text) : kind_(Kind::text), text_(std::move(text)) {}
  Value(const char* text) : Value(std::string(text)) {}
  // NOLINTEND(google-explicit-constructor)

  /// A real number from a literal that is valid in both JSON and TOML.
  static Value real(std::string literal);
  static Value array(std::vector<Value> items = {});
  static Value table(std::vector<std::pair<std::string, Value>> entries = {});

  [[nodiscard]] Kind kind() const { return kind_; }
  [[nodiscard]] bool is_null() const { return kind_ == Kind::null; }
  [[nodiscard]] bool is_number() const { return kind_ == Kind::integer || kind_ == Kind::real; }
  [[nodiscard]] bool is_text() const { return kind_ == Kind::text; }
  [[nodiscard]] bool is_array() const { return kind_ == Kind::array; }
  [[nodiscard]] bool is_table() const { return kind_ == Kind::table; }

  /// A string's content, or a scalar's literal.
  [[nodiscard]] const std::string& text() const { return text_; }
  /// A number, rounded; NaN for anything else.
  [[nodiscard]] double number() const;
  /// The value as a message shows it: `the string "x"`, `a table`.
  [[nodiscard]] std::string in_words() const;

  /// An array's items, or a table's values in the order of `keys`.
  [[nodiscard]] const std::vector<Value>& items() const { return items_; }
  [[nodiscard]] std::vector<Value>& items() { return items_; }
  [[nodiscard]] const std::vector<std::string>& keys() const { return keys_; }
  [[nodiscard]] std::size_t size() const { return items_.size(); }

  [[nodiscard]] const Value* find(std::string_view key) const;
  /// Follows a dotted path.
  [[nodiscard]] const Value* find_path(std::string_view path) const;
  /// The entry at a dotted path, or a null value.
  [[nodiscard]] const Value& at(std::string_view path) const;
  /// The entry, added if it is missing; a null value becomes a table. Adding an entry moves the
  /// others, so do not hold a reference across it.
  Value& operator[](std::string_view key);
  /// Appends; a null value becomes an array.
  void push_back(Value item);
  void erase(std::string_view key);
  void rename(std::size_t index, std::string key) { keys_[index] = std::move(key); }

  /// Compares content, not origin.
  bool operator==(const Value& other) const;

  Origin origin;

 private:
  Kind kind_ = Kind::null;
  std::string text_;
  std::vector<std::string> keys_;
  std::vector<Value> items_;
};

}  // namespace spinfinity
