// What compare and sweep share.
#pragma once

#include "commands/cli/command.hpp"
#include "commands/study/variation.hpp"
#include "output/results/output_folder.hpp"

namespace spinfinity::cli {

struct StudyArguments {
  std::string file;
  std::vector<std::string> lists;

  void declare(Command& command);
  /// Refuses a command line that varies nothing.
  [[nodiscard]] std::vector<Variation> variations(std::size_t most) const;
};

/// Logs the first few runs that failed, and how many more did.
class FailureLog {
 public:
  void add(const Value& run);
  void finish() const;

 private:
  std::size_t count_ = 0;
};

}  // namespace spinfinity::cli
