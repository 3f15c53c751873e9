#include "commands/cli/command.hpp"
#include "foundation/support/json.hpp"
#include "foundation/support/text.hpp"
#include "input/settings/toml.hpp"

namespace spinfinity::cli {

void add_check(Command& program, const Common& common) {
  Command& command =
      program.subcommand("check", "Validate a run file and its plugins, and solve nothing");
  const auto path = std::make_shared<std::string>();
  command.argument("FILE", *path, "The run file");
  command.action([&common, path] {
    Plan plan = check(common.run_file(*path), *common.registry());
    if (common.json) {
      plan.summary["settings"] = std::move(plan.settings);
      print(to_json(plan.summary) + "\n");
    } else if (!common.quiet) {
      // The output is itself a run file, so the remarks are TOML comments.
      const Value& summary = plan.summary;
      const std::string solver = summary.at("plugins.solver").text();
      print(to_toml(plan.settings) + "\n# Valid. The first solve has " +
            summary.at("unknowns").text() + " unknowns at " +
            to_inline_toml(summary.at("resolution")) + (solver.empty() ? "" : ", on " + solver) +
            ".\n# It needs about " + bytes_text(summary.at("memory_bytes").number()) +
            " of memory.\n");
    }
    return Status::ok;
  });
}

}  // namespace spinfinity::cli
