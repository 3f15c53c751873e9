#pragma once

#include "foundation/support/value.hpp"

namespace spinfinity::cli {

/// "value ± error", for a real number or a pair [real, imaginary]. With no `error`, none was
/// estimated. If `rounded`, only the right digits are shown, and the error covers the rounding too.
std::string number_text(const Value& number, const Value* error, bool rounded = true);

}  // namespace spinfinity::cli
