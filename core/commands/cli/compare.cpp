#include "commands/study/compare.hpp"

#include <spdlog/spdlog.h>

#include "commands/cli/interruption.hpp"
#include "commands/cli/study_command.hpp"
#include "commands/study/run_table.hpp"
#include "commands/study/runs.hpp"
#include "foundation/support/json.hpp"

namespace spinfinity::cli {
namespace {

struct CompareArguments : StudyArguments {
  unsigned repeats = 0;
};

std::string account(const Value& comparison) {
  std::string text = table_text(ranking_table(comparison)) + "\n";
  if (const report::Table cheapest = cheapest_table(comparison); !cheapest.rows.empty()) {
    text += table_text(cheapest) + "\n";
  }
  return text + comparison.at("verdict").text() + "\n";
}

Status compare_command(const CompareArguments& arguments, const Common& common) {
  const std::vector<Variation> variations = arguments.variations(most_compared_runs);
  const RunFile file = common.run_file(arguments.file);
  OutputFolder folder(common.out, common.force,
                      "compare-" + std::filesystem::path(arguments.file).stem().string(),
                      {"compare.csv", "compare.json"});
  Value comparison;
  saying_what_is_kept(folder, [&] {
    comparison =
        compare(file, variations, *common.registry(), {common.run_options(), arguments.repeats});
  });
  FailureLog failures;
  for (const Value& run : comparison.at("runs").items()) failures.add(run);
  failures.finish();
  // A comparison of nothing should not replace an earlier one.
  if (comparison.at("best").size() > 0) {
    write_comparison(comparison, folder.staging());
    Value summary = comparison;
    summary.erase("runs");
    folder.commit(summary);
    spdlog::info("the comparison is in {}", folder.path().string());
  }
  if (common.json) {
    print(to_json(comparison) + "\n");
  } else if (!common.quiet) {
    print(account(comparison));
  }
  return status_of(comparison);
}

}  // namespace

void add_compare(Command& program, const Common& common) {
  const auto arguments = std::make_shared<CompareArguments>();
  Command& command = program.subcommand("compare", "Run variants and rank them by error and cost");
  arguments->declare(command);
  command.option("--repeat", arguments->repeats, 1, 1'000,
                 "Time each variant so often (default: by how long it takes)");
  command.action([arguments, &common] { return compare_command(*arguments, common); });
}

}  // namespace spinfinity::cli
