#include "output/results/solution_file.hpp"

#include <algorithm>

#include "engine/run/engine.hpp"
#include "output/results/description.hpp"
#include "output/results/output_grid.hpp"
#include "output/results/part_arrays.hpp"

namespace spinfinity {
namespace {

using hdf5::GroupWriter;

constexpr const char* format_attribute = "spinfinity_format";

std::vector<std::string> curve_files(const Result& result) {
  std::vector<std::string> files;
  for (const Curve& curve : result.curves) {
    if (std::find(files.begin(), files.end(), curve.file) == files.end()) {
      files.push_back(curve.file);
    }
  }
  return files;
}

void write_curves(GroupWriter& group, const Result& result, const std::string& file) {
  for (const Curve& curve : result.curves) {
    if (curve.file == file) group.table(curve.name, curve.column_names, curve.values);
  }
}

void write_parts(GroupWriter& parts, const Solution& solution, const Monitor& monitor) {
  for (std::size_t i = 0; i < solution.parts.size(); ++i) {
    monitor.report("writing", static_cast<double>(i) / static_cast<double>(solution.parts.size()));
    parts.group(std::to_string(i), [&](GroupWriter& group) {
      group.attribute("name", solution.parts[i].name);
      group.attribute("equation", solution.parts[i].equation);
      const Part& part = solution.parts[i];
      write_part_arrays(group, solution, part.shown());
      if (part.merged)
        group.group("cells", [&](GroupWriter& cells) { write_part_arrays(cells, solution, part); });
    });
  }
}

void write_solution(GroupWriter& root, const Result& result, const std::string& run_file_text,
                    const Monitor& monitor) {
  const Solution& solution = result.solution;
  root.attribute(format_attribute, format_of(solution));
  root.attribute("spinfinity_version", SPINFINITY_VERSION);
  root.attribute("digits", solution.digits);
  if (const Value& title = result.summary.at("title"); title.is_text()) {
    root.attribute("title", title.text());
  }
  std::vector<std::string> groups = curve_files(result);
  groups.insert(groups.end(), {"run", "parts"});
  root.dataset(outputs_on_grid(solution, groups));

  root.group("run", [&](GroupWriter& group) {
    const std::string description = description_of(solution);
    group.texts("settings", {}, {&run_file_text, 1});
    group.texts("description", {}, {&description, 1});
  });
  root.group("parts", [&](GroupWriter& group) { write_parts(group, solution, monitor); });
  for (const std::string& file : curve_files(result)) {
    root.group(file, [&](GroupWriter& group) { write_curves(group, result, file); });
  }
}

Description stored_description(const hdf5::FileReader& file, const RunFile& run_file,
                               Registry& registry) {
  // A plugin that is missing is no fault of the file.
  bool in_plugins = false;
  const auto callbacks = [&] {
    in_plugins = true;
    auto found = callbacks_of(run_file, registry);
    in_plugins = false;
    return found;
  };
  try {
    return read_description(file.texts("run/description", {}).at(0), callbacks);
  } catch (const Error& error) {
    if (in_plugins) throw;
    hdf5::report_damage(std::string("in run/description, ") + error.what());
  }
}

}  // namespace

void build_hdf5_files(const Result& result, const std::string& run_file_text,
                      const FileReceiver& receive, const Monitor& monitor) {
  hdf5::build_file([&](GroupWriter& root) { write_solution(root, result, run_file_text, monitor); },
                   [&](std::string_view bytes) { receive(solution_file, bytes); });
  for (const std::string& file : curve_files(result)) {
    hdf5::build_file([&](GroupWriter& root) { write_curves(root, result, file); },
                     [&](std::string_view bytes) { receive(file + ".h5", bytes); });
  }
}

void check_results_format(long format, const std::filesystem::path& path) {
  if (format <= results_format) return;
  refuse({}, path.string() + " has results format " + std::to_string(format) +
                 ", but spinfinity " SPINFINITY_VERSION " reads formats up to " +
                 std::to_string(results_format) + "; use a newer version");
}

SolutionFile read_solution_file(const std::filesystem::path& path, Registry& registry) {
  SolutionFile stored;
  hdf5::read_file(path, [&](const hdf5::FileReader& file) {
    const long format = file.integer(format_attribute).value_or(0);
    if (format < 1) {
      refuse({}, path.string() + " is not a spinfinity result: it is an HDF5 file without the " +
                     "attribute " + format_attribute);
    }
    check_results_format(format, path);
    stored.run_file = parse_run_file(file.texts("run/settings", {}).at(0),
                                     path.string() + ":run/settings", path.parent_path());
    Description description = stored_description(file, stored.run_file, registry);
    Solution& solution = description.solution;
    for (std::size_t i = 0; i < solution.parts.size(); ++i) {
      const std::string group = "parts/" + std::to_string(i);
      std::optional<Part>& merged = description.merged[i];
      read_part_arrays(file, merged ? group + "/cells" : group, solution, description.shapes[i],
                       description.bits[i], solution.parts[i]);
      if (!merged) continue;
      read_part_arrays(file, group, solution, description.merged_shapes[i], description.bits[i],
                       *merged);
      solution.parts[i].merged = std::make_shared<const Part>(std::move(*merged));
    }
    stored.solution = std::move(solution);
  });
  return stored;
}

}  // namespace spinfinity
