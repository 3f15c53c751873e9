// The way through: run file -> problem -> solution -> diagnostics. Nothing here writes a file.
#pragma once

#include "engine/diagnostics/regularity.hpp"
#include "engine/solution/solution.hpp"
#include "foundation/support/monitor.hpp"
#include "input/registry/registry.hpp"
#include "input/settings/run_file.hpp"

namespace spinfinity {

inline constexpr int results_format = 1;

struct RunOptions {
  unsigned threads = 1;
  Monitor monitor{};
};

/// The decay of one field's coefficients along one axis, in the last patch of a part.
struct Spectrum {
  std::size_t part;
  std::string field;
  Role role;
  /// For each degree, the largest magnitude over the other axes and the data sets.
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
};

/// A table that the run read, and the name of the copy that `Result::settings` refers to.
struct TableCopy {
  std::filesystem::path source;
  std::string name;
};

struct Result {
  /// The run file with every setting resolved: run.toml.
  Value settings;
  /// summary.json. Whoever writes it adds the time of the output to seconds.total.
  Value summary;
  Solution solution;
  /// The run file's [exact] table, for an Evaluator.
  std::vector<Output> exact{};
  std::vector<Spectrum> spectra{};
  std::vector<ConstraintProfile> constraints{};
  std::vector<Curve> curves{};
  std::vector<TableCopy> tables{};
  /// For each part and data set, the largest value of its fields.
  std::vector<std::vector<double>> sizes{};
  /// Every plugin that was used.
  std::vector<Plugin> plugins{};
};

/// Solves one problem. Any failure is an Error, whose status is the command's. Warnings are in the
/// summary's "warnings", and are not logged. Several threads may call it at once.
Result run(const RunFile& file, Registry& registry, const RunOptions& options = {});

struct Plan {
  /// Resolved as far as they can be without solving.
  Value settings;
  /// "plugins", "resolution", "unknowns" and "memory_bytes"; where the engine chooses the
  /// resolution, of its first guess.
  Value summary;
  std::vector<Plugin> plugins{};
  std::vector<TableCopy> tables{};
};

/// Validates the file and the plugin combination, and solves nothing.
Plan check(const RunFile& file, Registry& registry);

/// Asks the plugins of a stored run for the functions that its solution calls.
void attach_callbacks(Solution& solution, const RunFile& stored, Registry& registry);

}  // namespace spinfinity
