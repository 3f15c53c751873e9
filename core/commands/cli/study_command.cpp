#include "commands/cli/study_command.hpp"

#include <spdlog/spdlog.h>

#include "commands/cli/terminal.hpp"
#include "commands/study/runs.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity::cli {
namespace {

constexpr std::size_t most_logged_failures = 10;

}  // namespace

void StudyArguments::declare(Command& command) {
  command.argument("FILE", file, "The run file");
  command.option("--vary", "KEY=a,b", lists,
                 "Values of a dotted key; 2..10 and 8..64:8 are ranges");
}

std::vector<Variation> StudyArguments::variations(std::size_t most) const {
  if (lists.empty()) refuse({}, "nothing varies; give --vary KEY=a,b, such as --vary time.n=20,40");
  return parse_variations(lists, most);
}

void FailureLog::add(const Value& run) {
  if (succeeded(run) || ++count_ > most_logged_failures) return;
  clear_progress();
  spdlog::error("{}: {}", abbreviated(settings_text(run.at("settings")), 200),
                run.at("message").text());
}

void FailureLog::finish() const {
  clear_progress();
  if (count_ <= most_logged_failures) return;
  spdlog::error("{} failed", counted(count_ - most_logged_failures, "more run"));
}

}  // namespace spinfinity::cli
