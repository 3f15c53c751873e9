// A run file's text as people save it, before the TOML parser sees it.
#pragma once

#include <string_view>

#include "foundation/support/error.hpp"

namespace spinfinity {

/// Drops a byte order mark, and mends Fortran's 1.0D-3 and "True", keeping every line and column.
/// Refuses UTF-16, and dotted keys so long that toml++ would overflow the stack.
std::string as_strict_toml(std::string_view text, const std::shared_ptr<const std::string>& source);

/// The line that the parser refused, with its likely cause.
std::string syntax_hint(std::string_view text, std::size_t line);

}  // namespace spinfinity
