// All that a run finds.
#pragma once

#include <filesystem>

#include "engine/solution/regularity.hpp"
#include "engine/solution/solution.hpp"
#include "input/registry/registry.hpp"

namespace spinfinity {

/// The newest format of results. A solution is written in the oldest that holds it.
inline constexpr int results_format = 2;
int format_of(const Solution& solution);

/// The decay of one field's coefficients along one axis, in the last slab of a part.
struct Spectrum {
  std::size_t part;
  std::string field;
  /// The axis's table in the run file: "time", "space" or "space.x".
  std::string axis;
  /// For each degree, the largest magnitude over the other axes, the domains and the data sets.
  std::vector<double> magnitudes;
  Regularity regularity;
};

/// A constraint's largest absolute residual at each value of a part's first coordinate.
struct ConstraintProfile {
  std::size_t part;
  std::size_t index;
  std::vector<double> positions, residuals;
};

/// A curve that the equation asked for: the dataset `name` of FILE.h5.
struct Curve {
  std::string file, name;
  std::vector<std::string> column_names;
  /// [point][column]
  std::vector<double> values;
  /// Of its file.
  std::vector<std::pair<std::string, long>> attributes{};
};

/// A table as the run read it, under the name that `Result::settings` refers to.
struct TableCopy {
  std::string name;
  std::shared_ptr<const std::string> content;
};

struct Result {
  /// The run file with every setting resolved: run.toml.
  Value settings;
  /// summary.json. Whoever writes it sets seconds.output, and adds that to seconds.total.
  Value summary;
  Solution solution;
  /// The run file's [exact] table, in the solution's graph.
  std::vector<Output> exact{};
  std::vector<Spectrum> spectra{};
  std::vector<ConstraintProfile> constraints{};
  std::vector<Curve> curves{};
  std::vector<TableCopy> tables{};
  /// For each part and data set, the largest value of its fields.
  std::vector<std::vector<double>> sizes{};
  /// Every plugin that was used.
  std::vector<Plugin> plugins{};
  /// Whether the engine chose a grid.
  bool is_adaptive = false;
};

}  // namespace spinfinity
