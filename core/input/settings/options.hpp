// Checks a table of the run file against declared options, the host's and plugins' alike.
#pragma once

#include <spinfinity/abi.h>

#include <cfloat>
#include <span>

#include "foundation/expression/parser.hpp"
#include "foundation/support/value.hpp"

namespace spinfinity {

/// One of the host's own keys. `fallback` is its default, as TOML.
constexpr spf_option optional_key(const char* name, int type, const char* help,
                                  const char* fallback = nullptr, double minimum = -DBL_MAX,
                                  double maximum = DBL_MAX) {
  return {sizeof(spf_option), name, help, type, 0, fallback, minimum, maximum, nullptr};
}

constexpr spf_option required_key(const char* name, int type, const char* help) {
  spf_option option = optional_key(name, type, help);
  option.required = 1;
  return option;
}

/// Refuses with "expected ..., but found ...".
[[noreturn]] void refuse_value(const Value& value, const std::string& expected);

/// Refuses a key that is not among the known ones.
[[noreturn]] void refuse_key(const Origin& origin, const std::string& key,
                             const std::vector<std::string>& known);

/// Refuses anything but a table of known keys, and spells each key as it is known.
void expect_keys(Value& table, const std::vector<std::string>& known);

/// Refuses unknown keys, wrong types and values out of bounds, and fills in the defaults. The
/// table may also hold `other_keys`.
void resolve_options(Value& table, std::span<const spf_option* const> options,
                     std::vector<std::string> other_keys = {});

/// Where a table's key is, or would be if it were there.
Origin origin_of(const Value& table, const std::string& key);

/// A copy of a table's entry. If it is missing, a null value with the origin that it would have.
Value entry_with_origin(const Value& table, const std::string& key);

/// A number or a formula. Errors name the value's place.
Expr read_formula(Graph& graph, const Value& value, Names& names, Syntax syntax = Syntax::formula);

/// The same, if it is real, constant and finite.
Expr read_constant(Graph& graph, const Value& value, Names& names);

/// A constant, or inf or -inf.
Expr read_position(Graph& graph, const Value& value, Names& names);

/// A constant that uses no names, rounded.
double read_number(const Value& value);

}  // namespace spinfinity
