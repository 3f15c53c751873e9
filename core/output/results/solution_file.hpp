// solution.h5 and the files of curves. docs/results.md describes their layout, which is fixed.
#pragma once

#include <filesystem>
#include <functional>
#include <string_view>

#include "engine/solution/result.hpp"
#include "foundation/support/monitor.hpp"
#include "input/settings/run_file.hpp"

namespace spinfinity {

inline constexpr const char* solution_file = "solution.h5";

using FileReceiver = std::function<void(const std::string& name, std::string_view bytes)>;

/// Builds solution.h5, and FILE.h5 for each file that a curve names.
void build_hdf5_files(const Result& result, const std::string& run_file_text,
                      const FileReceiver& receive, const Monitor& monitor = {});

struct SolutionFile {
  Solution solution;
  /// With every setting resolved.
  RunFile run_file;
  std::vector<Curve> curves;
};

/// A file that is damaged, someone else's or of a newer format is bad input. The registry is used
/// only if the solution calls a plugin's function.
SolutionFile read_solution_file(const std::filesystem::path& path, Registry& registry);

/// Refuses a format that this version cannot read.
void check_results_format(long format, const std::filesystem::path& path);

}  // namespace spinfinity
