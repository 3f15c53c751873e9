// Recomputes the figures and claims that a study file describes. What they are about is all in that
// file: configs/paper/paper.study explains its keys.
#pragma once

#include "engine/run/engine.hpp"
#include "output/report/page.hpp"

namespace spinfinity {

struct Reproduction {
  /// "claims", "figures", "runs", "failed" (how many claims do not hold) and "plugin_versions".
  Value summary;
  /// The report, its figures, and claims.csv.
  std::vector<report::File> files;
};

/// The assignments apply to every run. A run that fails is an Error; a claim that fails is not.
Reproduction reproduce(const std::filesystem::path& study_file,
                       const std::vector<std::string>& assignments, Registry& registry,
                       const RunOptions& options = {});

}  // namespace spinfinity
