#include "commands/study/sweep.hpp"

#include <spdlog/spdlog.h>

#include <cstdlib>

#include "commands/cli/study_command.hpp"
#include "commands/study/launcher.hpp"
#include "commands/study/run_table.hpp"
#include "commands/study/runs.hpp"
#include "foundation/support/limits.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity::cli {
namespace {

constexpr std::size_t most_printed_runs = 30;

struct SweepArguments : StudyArguments {
  std::string shard;
  bool restart = false, follow = false;
};

void log_outcome(const Value& tree, const SweepOptions& options) {
  const std::string counts =
      counted(static_cast<std::size_t>(tree.at("counts.runs").number()), "run") + ", " +
      tree.at("counts.reused").text() + " reused, " + tree.at("counts.failed").text() + " failed";
  if (options.shard.count > 1) {
    spdlog::warn(
        "this is only shard {}/{} of the sweep: {}; kept in {}, where the same sweep without a "
        "shard solves what is missing and writes the tables",
        options.shard.index, options.shard.count, counts, options.folder.string());
  } else if (tree.at("written") == Value(true)) {
    spdlog::info("{}; the sweep is in {}", counts, options.folder.string());
  }
}

Status sweep_command(const SweepArguments& arguments, const Common& common) {
  const std::vector<Variation> variations = arguments.variations(limits::sweep_runs);
  const RunFile file = common.run_file(arguments.file);
  const std::filesystem::path folder = common.out.empty() ? default_sweep_folder(file, variations)
                                                          : std::filesystem::path(common.out);
  const SweepOptions options{
      common.run_options(),
      folder,
      common.force,
      arguments.shard.empty() ? launcher_shard(std::getenv, folder) : parse_shard(arguments.shard),
      arguments.restart,
      arguments.follow};

  JsonStream json(print);
  FailureLog failures;
  std::vector<Value> first_runs;
  const Value tree = sweep(file, variations, *common.registry(), options, [&](const Value& run) {
    if (common.json) json.add(run);
    if (first_runs.size() < most_printed_runs) first_runs.push_back(run);
    failures.add(run);
  });
  failures.finish();
  if (common.json) {
    json.finish(tree);
  } else if (!common.quiet && options.shard.count == 1) {
    report::Table table = run_table(tree);
    for (const Value& run : first_runs) table.rows.push_back(run_row(run, tree));
    table.omitted = static_cast<std::size_t>(tree.at("counts.runs").number()) - first_runs.size();
    print(table_text(table));
  }
  log_outcome(tree, options);
  return status_of(tree);
}

}  // namespace

void add_sweep(Command& program, const Common& common) {
  const auto arguments = std::make_shared<SweepArguments>();
  Command& command = program.subcommand("sweep", "Run every combination of values; it resumes");
  arguments->declare(command);
  command.option("--shard", "I/N", arguments->shard,
                 "Run only share I of N, from 0 (default: from mpirun or Slurm)");
  command.flag("--restart", arguments->restart, "Compute every run again");
  command.flag("--follow", arguments->follow,
               "Start Newton's method from the run before, along the last key");
  command.action([arguments, &common] { return sweep_command(*arguments, common); });
}

}  // namespace spinfinity::cli
