#include "output/results/store.hpp"

#include <algorithm>

#include "foundation/support/json.hpp"
#include "foundation/support/limits.hpp"
#include "foundation/support/parallel.hpp"
#include "foundation/support/system.hpp"
#include "input/settings/toml.hpp"
#include "output/report/run_report.hpp"
#include "output/results/replacement.hpp"
#include "output/results/solution_file.hpp"

namespace spinfinity {
namespace {

namespace fs = std::filesystem;

constexpr const char* settings_file = "run.toml";

bool wants_report(const Value& settings) { return settings.at("output.report").text() != "false"; }

// The tables that the settings name, if their copies are still beside the solution.
void find_tables(const Value& settings, const fs::path& folder, std::vector<TableCopy>& tables) {
  for (const Value& item : settings.items()) find_tables(item, folder, tables);
  const std::string& name = settings.at("file").text();
  if (settings.find("column") == nullptr || fs::path(name).filename() != name ||
      !fs::is_regular_file(folder / name) || std::ranges::count(tables, name, &TableCopy::name) > 0)
    return;
  tables.push_back(
      {name, std::make_shared<const std::string>(read_file(folder / name, limits::table_bytes))});
}

Value read_summary(const fs::path& path) {
  if (!fs::is_regular_file(path)) return {};
  Value summary = parse_json(read_file(path, most_summary_bytes), path.string());
  if (!is_our_summary(summary)) {
    refuse({}, path.string() + " is not the summary of a spinfinity result");
  }
  if (const double format = summary.at("format").number(); format > results_format) {
    check_results_format(static_cast<long>(std::min(format, 1e9)), path);
  }
  return summary;
}

}  // namespace

std::vector<std::string> expected_files(const Value& settings) {
  std::vector<std::string> names{solution_file, settings_file};
  if (wants_report(settings)) names.emplace_back("report.html");
  return names;
}

void save_result(Result& result, OutputFolder& folder, const std::function<double()>& seconds,
                 const RunOptions& options) {
  const Stopwatch clock;
  const std::string settings = to_toml(result.settings);
  folder.write(settings_file, settings);
  result.summary["seconds"]["total"] = seconds();
  const auto write = [&](const auto& name, auto bytes) { folder.write(name, bytes); };
  // A plugin's function need not be thread-safe.
  const unsigned threads = result.solution.callback_names().empty() ? options.threads : 1;
  parallel_for(wants_report(result.settings) ? 2 : 1, threads, [&](std::size_t job) {
    options.monitor.poll();
    if (job == 0) return build_hdf5_files(result, settings, write, options.monitor);
    write_run_report(result, folder.staging());
  });
  for (const TableCopy& table : result.tables) folder.write(table.name, *table.content);
  options.monitor.poll();
  result.summary["seconds"]["output"] = clock.seconds();
  result.summary["seconds"]["total"] = seconds();
  folder.commit(result.summary);
}

StoredResult load_result(const fs::path& path, Registry& registry) {
  const bool is_folder = fs::is_directory(path);
  const fs::path file = is_folder ? path / solution_file : path;
  if (!fs::is_regular_file(file)) {
    refuse({}, is_folder ? path.string() + " holds no result of a run: it has no " + solution_file
                         : "there is no result at " + path.string());
  }
  StoredResult stored;
  // A file of another name may be a copy that has nothing to do with the summary beside it.
  if (file.filename() == solution_file) {
    stored.summary = read_summary(file.parent_path() / summary_file);
  }
  auto [solution, run_file, curves] = read_solution_file(file, registry);
  find_tables(run_file.root, file.parent_path(), stored.tables);
  stored.curves = std::move(curves);
  stored.solution = std::move(solution);
  stored.run_file = std::move(run_file);
  return stored;
}

}  // namespace spinfinity
