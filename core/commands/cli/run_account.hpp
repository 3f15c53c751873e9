// What `run` and `eval` show to a person.
#pragma once

#include <filesystem>
#include <string>

#include "foundation/support/value.hpp"

namespace spinfinity::cli {

std::string run_account(const Value& summary, const std::filesystem::path& folder);

/// Each probe's position, and under it each value with all its digits.
std::string probes_account(const Value& probes);

}  // namespace spinfinity::cli
