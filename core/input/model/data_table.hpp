// Settings that give a function by a table of keys, in place of a formula.
#pragma once

#include <filesystem>

#include "input/model/model.hpp"
#include "input/settings/scope.hpp"

namespace spinfinity {

class FitMemory;
class Supplier;

/// A table, a function or an earlier solution that a run has read.
struct UsedTable {
  /// As the run file has it.
  Value setting;
  /// What stands for it in a stored run file: a copy of its text file, or else its series.
  std::shared_ptr<const std::string> content{};
  Value series{};
  /// Of its fit, relative to the fit's size.
  double error = 0;
  /// For a restart: the slice's own relative error, and that of the evolution up to it.
  double inherited = 0, solved_to = 0;
  /// The name of a function's argument, if it meant nothing and so stood for space.
  std::string unknown_name{};
};

/// Where a run's inputs come from, and those that it has read.
struct Inputs {
  std::filesystem::path directory;
  std::shared_ptr<const Supplier> supplier;
  /// May be null.
  std::shared_ptr<FitMemory> fits;
  std::vector<UsedTable> used{};
};

enum class Use : std::uint8_t {
  anywhere,
  /// At the start of time only.
  initially,
  /// Its error does not matter.
  as_a_guess
};

/// The function as series in the model's coordinates. If it `may_lack`, an output that a result
/// does not have gives no_expr.
Expr read_data_table(const Value& setting, Use use, Model& model, Scope& scope, Inputs& inputs,
                     bool may_lack = false);

}  // namespace spinfinity
