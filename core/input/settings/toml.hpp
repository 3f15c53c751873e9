// TOML to and from Value. Numbers keep the digits that were written.
#pragma once

#include "foundation/support/value.hpp"

namespace spinfinity {

/// A whole document. Each value's origin names `source`, its line and its dotted key.
Value parse_toml(std::string_view text, const std::string& source);

/// One TOML value or, if the text is none, the text as a string.
Value parse_setting(std::string_view text);

/// Gives a tree the origins of a value at `key` that came from no file.
void set_origins(Value& value, const std::shared_ptr<const std::string>& source,
                 const std::string& key);

/// A table as a document.
std::string to_toml(const Value& table);

/// Any value, on one line.
std::string to_inline_toml(const Value& value);

}  // namespace spinfinity
