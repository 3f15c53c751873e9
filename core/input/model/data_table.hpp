#pragma once

#include <filesystem>

#include "input/model/model.hpp"

namespace spinfinity {

/// A table that a run has read.
struct UsedTable {
  /// As the run file names it, and where it was found.
  std::string written;
  std::filesystem::path path;
  /// Of its fit, relative to the fit's size.
  double error;
};

/// The data { file, column } as a polynomial in the space coordinate.
Expr read_data_table(Value setting, Model& model, const std::filesystem::path& directory,
                     std::vector<UsedTable>& used);

}  // namespace spinfinity
