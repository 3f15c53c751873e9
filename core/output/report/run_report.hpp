#pragma once

#include <filesystem>

#include "engine/solution/result.hpp"

namespace spinfinity {

/// Writes report.html, and figures/NAME.svg and figures/NAME.csv for each of its figures, directly
/// into `folder`, which must exist. A failure to write is an Error.
void write_run_report(const Result& result, const std::filesystem::path& folder);

}  // namespace spinfinity
