// A run's result as a folder: saving it, and opening it again.
#pragma once

#include "engine/run/engine.hpp"
#include "output/results/output_folder.hpp"

namespace spinfinity {

/// The files that a run will write, as far as its run file shows. They are an OutputFolder's
/// `expected_names`.
std::vector<std::string> expected_files(const Value& settings);

/// Writes every file and commits them. `seconds` tells the whole time so far, for seconds.total.
void save_result(Result& result, OutputFolder& folder, const std::function<double()>& seconds,
                 const RunOptions& options = {});

struct StoredResult {
  Solution solution;
  /// With every setting resolved.
  RunFile run_file;
  /// Null for a solution file that has no summary beside it.
  Value summary;
  std::vector<Curve> curves;
  std::vector<TableCopy> tables;
};

/// Opens a result's folder, or its solution file. The registry is used only if the solution calls a
/// plugin's function.
StoredResult load_result(const std::filesystem::path& path, Registry& registry);

}  // namespace spinfinity
