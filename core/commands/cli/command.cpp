#include "commands/cli/command.hpp"

#include <cstdio>

#include "commands/cli/terminal.hpp"
#include "foundation/support/parallel.hpp"
#include "foundation/support/system.hpp"
#include "output/results/stored_inputs.hpp"

namespace spinfinity::cli {

std::unique_ptr<Registry> Common::registry() const {
  return std::make_unique<Registry>(
      program_prefix(), std::vector<std::filesystem::path>(plugin_path.begin(), plugin_path.end()));
}

RunFile Common::run_file(const std::string& path) const {
  RunFile file = load_run_file(path);
  file.supplier =
      std::make_shared<const StoredInputs>([this] { return std::shared_ptr(registry()); });
  for (const std::string& assignment : assignments) apply_assignment(file, assignment);
  return file;
}

RunOptions Common::run_options() const {
  RunOptions options{.threads = threads > 0 ? threads : available_cores()};
  options.monitor.interrupted = interrupted;
  if (!quiet) options.monitor.progress = show_progress;
  return options;
}

void print(std::string_view text) {
  clear_progress();
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw Error(Status::system, "cannot write to standard output");
  }
}

}  // namespace spinfinity::cli
