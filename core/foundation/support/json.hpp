#pragma once

#include "foundation/support/value.hpp"

namespace spinfinity {

/// Indented, or on one line. Numbers keep all their digits.
std::string to_json(const Value& value, bool indented = true);

/// Throws an Error that names `source` if the text is no JSON.
Value parse_json(std::string_view text, const std::string& source);

/// A string in quotes, valid in JSON and in TOML.
std::string quoted_text(std::string_view text);

}  // namespace spinfinity
