// The runs that a study file asks for, each solved once.
#pragma once

#include <map>

#include "engine/run/engine.hpp"

namespace spinfinity {

struct Experiment {
  /// The values of the varied keys: "ℓ = 2". Empty if nothing varies.
  std::string label;
  const Result* result;
};

class Experiments {
 public:
  /// Run files lie in `directory`. The assignments come after those of the study file.
  Experiments(std::filesystem::path directory, std::vector<std::string> assignments,
              Registry& registry, RunOptions options);

  /// Takes a table with "file", and optionally "set" and "vary" as on the command line. The
  /// `changes` are assignments that follow its own.
  std::vector<Experiment> of(const Value& entry, const std::vector<std::string>& changes = {});

  [[nodiscard]] std::size_t count() const { return results_.size(); }
  /// Of every plugin that was used.
  [[nodiscard]] Value plugin_versions() const;

 private:
  std::filesystem::path directory_;
  std::vector<std::string> assignments_;
  Registry& registry_;
  RunOptions options_;
  std::map<std::string, Result> results_;
};

/// The entry of a study file's table, which is refused if it lacks it.
const Value& required(const Value& table, const std::string& key);

/// An array's items; any other value as a list of one, and null as none.
std::vector<Value> as_list(const Value& value);
std::vector<std::string> as_texts(const Value& value);

}  // namespace spinfinity
