// Running the product from a test: through the library, or as a user would.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "engine/run/engine.hpp"

namespace spinfinity::test {

/// The plugins of this build.
Registry& registry();

/// Runs the text of a run file, after "KEY=VALUE" assignments.
Result solve(const std::string& text, const std::vector<std::string>& assignments = {});

/// The text of a file under configs, such as "paper/beta.toml".
std::string config(const std::string& name);

struct Refusal {
  Status status;
  std::string message;
};
/// The Error that `body` throws; Status::ok if it throws none.
Refusal refusal(const std::function<void()>& body);

/// A folder that is removed with all it holds.
class Scratch {
 public:
  Scratch();
  ~Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  /// Writes a file, and its folders, and returns its path.
  std::filesystem::path write(const std::string& name, const std::string& content);
  [[nodiscard]] std::string read(const std::string& name) const;

 private:
  std::filesystem::path path_;
};

struct Outcome {
  /// The exit status, or 128 + the signal.
  int status;
  std::string out, err;
};
/// Runs a program in a folder. The words go to it as they are, through no shell.
Outcome execute(const std::vector<std::string>& words, const std::filesystem::path& folder);
/// Runs this build's command.
Outcome command(std::vector<std::string> words, const std::filesystem::path& folder);

}  // namespace spinfinity::test
