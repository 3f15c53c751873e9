#include <spdlog/sinks/stdout_color_sinks.h>
#include <spdlog/spdlog.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <list>

#include "commands/cli/allocation.hpp"
#include "commands/cli/command.hpp"
#include "commands/cli/terminal.hpp"
#include "foundation/support/limits.hpp"
#include "foundation/support/memory.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity::cli {
namespace {

class Parser final : public Command {
 public:
  Parser(CLI::App& app, Common& common) : app_(app), common_(common) { add_common_flags(); }

  Command& subcommand(const std::string& name, const std::string& help) override {
    app_.require_subcommand(1);
    return children_.emplace_back(*app_.add_subcommand(name, help), common_);
  }
  void argument(const std::string& name, std::string& target, const std::string& help) override {
    app_.add_option(name, target, help)->required()->type_name("");
  }
  void flag(const std::string& name, bool& target, const std::string& help) override {
    app_.add_flag(name, target, help);
  }
  void option(const std::string& name, const std::string& placeholder, std::string& target,
              const std::string& help) override {
    app_.add_option(name, target, help)->type_name(placeholder);
  }
  void option(const std::string& name, const std::string& placeholder,
              std::vector<std::string>& target, const std::string& help) override {
    // One string at a time: CLI11 would take a value in brackets for a list of its own.
    const auto append = [&target](const std::string& value) { target.push_back(value); };
    app_.add_option_function<std::string>(name, append, help + " (repeats)")
        ->type_name(placeholder)
        ->trigger_on_parse();
  }
  void option(const std::string& name, unsigned& target, unsigned least, unsigned most,
              const std::string& help) override {
    app_.add_option(name, target, help)->check(CLI::Range(least, most))->type_name("N");
  }
  void action(std::function<Status()> body) override { action_ = std::move(body); }

  [[nodiscard]] Status run() const {
    for (const Parser& child : children_) {
      if (child.app_.parsed()) return child.run();
    }
    return action_();
  }

  /// A better message than the parser's, if a word that it did not expect is a misspelling.
  [[nodiscard]] std::string misspelling() const {
    for (const Parser& child : children_) {
      if (child.app_.parsed()) return child.misspelling();
    }
    const std::vector<std::string> words = app_.remaining();
    if (words.empty()) return "";
    std::vector<std::string> known;
    for (const Parser& child : children_) known.push_back(child.app_.get_name());
    for (const CLI::Option* option : std::as_const(app_).get_options()) {
      for (const std::string& name : option->get_lnames()) known.push_back("--" + name);
    }
    return "unexpected '" + words.front() + "'" + did_you_mean(words.front(), known);
  }

 private:
  void add_common_flags() {
    option("--set", "KEY=VALUE", common_.assignments, "Change a dotted key of the run file");
    option("--out", "DIR", common_.out, "Write results here, not to a new folder under results");
    flag("--force", common_.force, "Replace an earlier result");
    flag("--json", common_.json, "Print JSON, alone, on standard output");
    option("--threads", common_.threads, 1, limits::threads, "Threads to use (default: all cores)");
    option("--plugin-path", "DIR", common_.plugin_path, "Look for plugins here first");
    flag("-q,--quiet", common_.quiet, "Print only warnings and errors");
    flag("-v,--verbose", common_.verbose, "Log each step");
  }

  CLI::App& app_;
  Common& common_;
  std::list<Parser> children_;
  std::function<Status()> action_;
};

Status dispatch(int count, char** words) {
  Common common;
  CLI::App app("Spectral methods in space and time, up to null and spatial infinity.",
               "spinfinity");
  app.set_version_flag("--version", "spinfinity " SPINFINITY_VERSION);
  Parser program(app, common);
  add_run(program, common);
  add_check(program, common);
  add_compare(program, common);
  add_sweep(program, common);
  add_paper(program, common);
  add_eval(program, common);
  add_plugin(program, common);

  try {
    app.parse(count, words);
  } catch (const CLI::Success& request) {
    app.exit(request);
    return Status::ok;
  } catch (const CLI::ParseError& error) {
    const std::string misspelling = program.misspelling();
    throw Error(Status::bad_input, (misspelling.empty() ? error.what() : misspelling) +
                                       "\nRun 'spinfinity --help' for the usage.");
  }
  spdlog::set_level(common.verbose ? spdlog::level::debug
                    : common.quiet ? spdlog::level::warn
                                   : spdlog::level::info);
  catch_interrupts();
  return program.run();
}

int report(Status status, const char* message) {
  clear_progress();
  spdlog::error("{}", message);
  return static_cast<int>(status);
}

}  // namespace
}  // namespace spinfinity::cli

int main(int count, char** words) {
  using spinfinity::Status;
  using spinfinity::cli::report;
  try {
    spinfinity::cli::set_up_allocation();
    spdlog::set_default_logger(spdlog::stderr_color_mt("spinfinity"));
    spdlog::set_pattern("%^%l%$: %v");
    return static_cast<int>(spinfinity::cli::dispatch(count, words));
  } catch (const spinfinity::Error& error) {
    return report(error.status(), error.what());
  } catch (const std::bad_alloc&) {
    return report(Status::system, spinfinity::out_of_memory().c_str());
  } catch (const std::exception& error) {
    return report(Status::system, error.what());
  }
}
