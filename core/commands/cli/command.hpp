// What the commands share. Each command is one file with one add_* function.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "engine/run/engine.hpp"

namespace spinfinity::cli {

/// Declares a command's arguments. It keeps CLI11, which is slow to compile, in one file.
class Command {
 public:
  virtual ~Command() = default;
  virtual Command& subcommand(const std::string& name, const std::string& help) = 0;
  /// A required positional argument.
  virtual void argument(const std::string& name, std::string& target, const std::string& help) = 0;
  virtual void flag(const std::string& name, bool& target, const std::string& help) = 0;
  virtual void option(const std::string& name, const std::string& placeholder, std::string& target,
                      const std::string& help) = 0;
  /// An option that repeats.
  virtual void option(const std::string& name, const std::string& placeholder,
                      std::vector<std::string>& target, const std::string& help) = 0;
  /// Its default is the target's value.
  virtual void option(const std::string& name, unsigned& target, unsigned least, unsigned most,
                      const std::string& help) = 0;
  /// Runs if this command is chosen. It returns the exit status, or throws an Error.
  virtual void action(std::function<Status()> body) = 0;
};

/// The flags that every command takes, before or after its name, and what follows from them.
struct Common {
  std::vector<std::string> assignments;
  std::string out;
  bool force = false;
  bool json = false;
  /// 0 is every core.
  unsigned threads = 0;
  std::vector<std::string> plugin_path;
  bool quiet = false;
  bool verbose = false;
  Stopwatch since_start;

  [[nodiscard]] std::unique_ptr<Registry> registry() const;
  /// The file with every --set applied.
  [[nodiscard]] RunFile run_file(const std::string& path) const;
  /// The threads, Ctrl-C, and a progress bar if standard error is a terminal.
  [[nodiscard]] RunOptions run_options() const;
};

/// Writes to standard output; a failure to do so is an Error.
void print(std::string_view text);

void add_run(Command& program, const Common& common);
void add_eval(Command& program, const Common& common);
void add_check(Command& program, const Common& common);
void add_compare(Command& program, const Common& common);
void add_sweep(Command& program, const Common& common);
void add_paper(Command& program, const Common& common);
void add_plugin(Command& program, const Common& common);

}  // namespace spinfinity::cli
