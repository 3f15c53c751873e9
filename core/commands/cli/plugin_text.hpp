// What the plugin commands print for people. Each takes what --json would print.
#pragma once

#include "foundation/support/value.hpp"

namespace spinfinity::cli {

std::string list_text(const Value& plugins);
std::string plugin_text(const Value& plugin);
std::string project_text(const Value& project);
std::string check_text(const Value& report);

}  // namespace spinfinity::cli
