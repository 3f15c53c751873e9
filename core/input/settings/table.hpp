// Initial data from a text table that another code wrote.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "foundation/support/error.hpp"

namespace spinfinity {

/// A smooth function through a table's samples.
struct TableFit {
  /// The series are in T_j(x), where x runs over [-1, 1] as the coordinate runs over these.
  double start = 0, end = 1;
  std::vector<double> coefficients{};
  /// Another fit that the samples support equally. The error estimate solves with it, to see how
  /// the equation amplifies the fit's error.
  std::vector<double> alternative{};
  /// An estimate of the fit's largest absolute error.
  double error = 0;
};

/// Fits `column` against the column named `coordinate`. The samples must cover [start, end].
TableFit fit_table(const std::filesystem::path& path, const std::string& column,
                   const std::string& coordinate, double start, double end, const Origin& named_at);

}  // namespace spinfinity
