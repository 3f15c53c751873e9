#include "commands/study/paper.hpp"

#include <spdlog/spdlog.h>

#include "commands/cli/command.hpp"
#include "commands/cli/interruption.hpp"
#include "commands/cli/terminal.hpp"
#include "foundation/support/json.hpp"

namespace spinfinity::cli {
namespace {

Status paper_command(const Common& common) {
  const std::unique_ptr<Registry> registry = common.registry();
  OutputFolder folder(common.out, common.force, "paper", {"report.html", "claims.csv"});
  Reproduction paper;
  saying_what_is_kept(folder, [&] {
    paper = reproduce(registry->data_directory() / "configs/paper/paper.study", common.assignments,
                      *registry, common.run_options());
  });
  write_files(paper.files, folder.staging());
  folder.commit(paper.summary);

  clear_progress();
  Status status = Status::ok;
  for (const Value& claim : paper.summary.at("claims").items()) {
    const std::string text = claim.at("claim").text() +
                             "\n       test: " + claim.at("test").text() +
                             "; computed: " + claim.at("shown").text();
    if (claim.at("holds") != Value(true)) {
      spdlog::error("this claim does not hold: {}", text);
      status = Status::numerical;
    } else if (!common.json && !common.quiet) {
      const Value* only = claim.find("only");
      print((only != nullptr ? "ONLY " + only->text() + ": " : "holds  ") + text + "\n");
    }
  }
  if (common.json || !common.quiet)
    print((common.json ? to_json(paper.summary) : paper.summary.at("verdict").text()) + "\n");
  spdlog::info("the report is {}", (folder.path() / "report.html").string());
  return status;
}

}  // namespace

void add_paper(Command& program, const Common& common) {
  program.subcommand("paper", "Recompute the paper's figures and claims into one report")
      .action([&common] { return paper_command(common); });
}

}  // namespace spinfinity::cli
