#include <spdlog/spdlog.h>

#include "commands/cli/command.hpp"
#include "commands/cli/interruption.hpp"
#include "commands/cli/run_account.hpp"
#include "commands/cli/terminal.hpp"
#include "foundation/support/json.hpp"
#include "output/results/store.hpp"

namespace spinfinity::cli {
namespace {

Result solve_and_save(const RunFile& file, OutputFolder& folder, const Common& common) {
  const RunOptions options = common.run_options();
  Result result;
  saying_what_is_kept(folder, [&] {
    result = run(file, *common.registry(), options);
    spdlog::debug("writing {}", folder.path().string());
    save_result(
        result, folder, [&] { return common.since_start.seconds(); }, options);
  });
  return result;
}

Status run_command(const std::filesystem::path& path, const Common& common) {
  const RunFile file = common.run_file(path);
  OutputFolder folder(common.out, common.force, path.stem(), expected_files(file.root));
  const Result result = solve_and_save(file, folder, common);

  clear_progress();
  for (const Value& warning : result.summary.at("warnings").items()) {
    spdlog::warn("{}", warning.text());
  }
  if (common.json) {
    spdlog::info("the result is in {}", folder.path().string());
    print(to_json(result.summary) + "\n");
  } else if (!common.quiet) {
    print(run_account(result.summary, folder.path()));
  }
  return Status::ok;
}

}  // namespace

void add_run(Command& program, const Common& common) {
  const auto file = std::make_shared<std::string>();
  Command& command = program.subcommand("run", "Solve one problem and store the result");
  command.argument("FILE", *file, "The run file");
  command.action([file, &common] { return run_command(*file, common); });
}

}  // namespace spinfinity::cli
