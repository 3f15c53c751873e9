// A run file, understood: the problem, the accuracy that is asked for, and what to report.
#pragma once

#include <complex>

#include "input/model/data_table.hpp"
#include "input/settings/run_file.hpp"

namespace spinfinity {

struct Accuracy {
  /// The relative error to aim for. Falling short is an error only if it `is_required`.
  double goal = 1e-12;
  bool is_required = false;
  /// What the user fixed.
  std::optional<int> digits{};
  std::optional<bool> extended{};
  bool is_estimated = true;
  /// Where the tolerance was set, or the estimate turned off.
  Origin origin{};

  /// The precision to begin with.
  [[nodiscard]] int first_digits() const;
};

/// The run file's [spectrum].
struct SpectrumRequest {
  std::size_t count = 1;
  std::optional<std::complex<double>> near{};
  Origin origin{};
};

struct Task {
  /// Its outputs include the derived ones.
  Model model;
  Accuracy accuracy;
  std::optional<SpectrumRequest> spectrum;
  std::vector<Named> exact;
  std::vector<Value> probes;
  std::vector<UsedTable> tables;
  /// The run file with every default, but none of what the engine chooses as it solves.
  Value settings;
};

/// Checks the whole run file, and has its plugins state the model.
Task read_task(const RunFile& file, Registry& registry);

/// An axis's table in a run file, which is added if it is missing.
Value& settings_of(const Axis& axis, Value& root);

}  // namespace spinfinity
