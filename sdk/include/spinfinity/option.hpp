// Options, each declared once with its help, default and bounds, and the values that they take.
#pragma once

#include <spinfinity/expr.hpp>

#include <limits>
#include <optional>

namespace spinfinity::sdk {

/// A value from the run file. Errors about it name its file, line and key.
class Value {
 public:
  Value() = default;
  explicit Value(const spf_value* value) : value_(value) {}

  explicit operator bool() const { return value_ != nullptr; }
  [[nodiscard]] const spf_value* handle() const { return value_; }
  [[nodiscard]] bool is_text() const { return kind() == SPF_VALUE_TEXT; }
  [[nodiscard]] bool is_array() const { return kind() == SPF_VALUE_ARRAY; }
  [[nodiscard]] bool is_table() const { return kind() == SPF_VALUE_TABLE; }

  [[nodiscard]] std::string text() const { return literal(SPF_VALUE_TEXT, "a string"); }
  /// A number or a formula as it was written, to hand on to a part.
  [[nodiscard]] std::string source() const { return literal(kind(), "a value"); }
  [[nodiscard]] long long integer() const {
    return std::stoll(literal(SPF_VALUE_INTEGER, "an integer"));
  }
  [[nodiscard]] bool boolean() const {
    return literal(SPF_VALUE_BOOLEAN, "true or false") == "true";
  }
  /// A number or a formula, at the run's precision.
  [[nodiscard]] Expr formula() const { return read(0); }
  /// The residual a - b of "a = b".
  [[nodiscard]] Expr equation() const { return read(1); }
  /// A constant formula, rounded to double.
  [[nodiscard]] double number() const { return formula().approximate(); }

  /// An array's items; none if there is no value.
  [[nodiscard]] std::vector<Value> items() const {
    if (*this && !is_array()) refuse("expected an array");
    std::vector<Value> items;
    for (std::size_t i = 0; i < count(); ++i) items.push_back(item(i));
    return items;
  }
  /// A table's entries; none if there is no value.
  [[nodiscard]] std::vector<std::pair<std::string, Value>> entries() const {
    if (*this && !is_table()) refuse("expected a table");
    std::vector<std::pair<std::string, Value>> entries;
    for (std::size_t i = 0; i < count(); ++i) {
      entries.emplace_back(detail::host().value_key(value_, i), item(i));
    }
    return entries;
  }
  /// A table's entry, or no value.
  Value operator[](const std::string& key) const {
    if (*this && !is_table()) refuse("expected a table");
    for (std::size_t i = 0; i < count(); ++i) {
      if (key == detail::host().value_key(value_, i)) return item(i);
    }
    return {};
  }
  [[nodiscard]] Value required(const std::string& key) const {
    const Value entry = (*this)[key];
    if (!entry) refuse("the key '" + key + "' is missing");
    return entry;
  }
  /// Refuses anything but a table with some of these keys.
  void expect_keys(const std::vector<std::string>& keys) const {
    detail::call(&spf_host::value_expect_keys, value_, detail::c_strings(keys).data(), keys.size());
  }

  [[noreturn]] void refuse(const std::string& reason) const {
    throw Failure(SPF_BAD_INPUT, reason, value_);
  }

 private:
  [[nodiscard]] int kind() const { return detail::host().value_kind(value_); }
  [[nodiscard]] std::size_t count() const { return detail::host().value_count(value_); }
  [[nodiscard]] Value item(std::size_t i) const {
    return Value(detail::host().value_item(value_, i));
  }
  [[nodiscard]] Expr read(int equation) const {
    return Expr::from_id(detail::call(&spf_host::formula, value_, equation));
  }
  [[nodiscard]] std::string literal(int expected, const std::string& description) const {
    if (kind() != expected) refuse("expected " + description);
    return detail::host().value_text(value_);
  }

  const spf_value* value_ = nullptr;
};

enum class Type {
  integer = SPF_OPTION_INTEGER,
  real = SPF_OPTION_REAL,
  boolean = SPF_OPTION_BOOLEAN,
  text = SPF_OPTION_TEXT,
  tree = SPF_OPTION_TREE
};

/// Declare it as a constant, list it in the plugin's Info, and read it with `value()`.
struct Option {
  const char* name;
  Type type;
  const char* help;
  /// The default, as TOML. An option with none is required, unless it is `optional`.
  const char* fallback = nullptr;
  bool optional = false;
  double minimum = std::numeric_limits<double>::lowest();
  double maximum = std::numeric_limits<double>::max();
  std::vector<std::string> choices{};

  [[nodiscard]] Value value() const { return Value(detail::call(&spf_host::option, name)); }
  /// The run file's value or, if it has none, `chosen` (TOML), which the results then record.
  [[nodiscard]] Value value_or(const std::string& chosen) const {
    const Value given = value();
    return given ? given : Value(detail::call(&spf_host::choose_option, name, chosen.c_str()));
  }
};

}  // namespace spinfinity::sdk
