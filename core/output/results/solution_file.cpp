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
    if (curve.file != file) continue;
    group.table(curve.name, curve.column_names, curve.values);
    for (const auto& [name, value] : curve.attributes) group.attribute(name, value);
  }
}

std::vector<Curve> read_curves(const hdf5::FileReader& file) {
  std::vector<Curve> curves;
  for (const std::string& group : file.names_in("/")) {
    if (group == "run" || group == "parts" || !file.is_group(group)) continue;
    const std::size_t first = curves.size();
    for (const std::string& name : file.names_in(group)) {
      Curve curve{group, name, {}, {}};
      curve.values = file.table(group + "/" + name, curve.column_names);
      if (!curve.values.empty()) curves.push_back(std::move(curve));
    }
    if (curves.size() > first) curves[first].attributes = file.integers(group);
  }
  return curves;
}

// xarray lets a group's dimension have no other size than in the groups above it. So the cells that
// were solved are not below their part, and in a complex run a real part has zeros for a second
// component.
void write_part(GroupWriter& group, const Solution& solution, const Part& part) {
  group.attribute("name", part.name);
  group.attribute("equation", part.equation);
  if (!solution.complex || part.components == 2) return write_part_arrays(group, solution, part);
  write_part_arrays(group, solution, with_components(part, 2));
}

void write_solved_cells(GroupWriter& cells, const Solution& solution) {
  for (std::size_t i = 0; i < solution.parts.size(); ++i) {
    if (!solution.parts[i].merged) continue;
    cells.group(std::to_string(i),
                [&](GroupWriter& group) { write_part(group, solution, solution.parts[i]); });
  }
}

void write_parts(GroupWriter& parts, const Solution& solution, const Monitor& monitor) {
  for (std::size_t i = 0; i < solution.parts.size(); ++i) {
    monitor.report("writing", static_cast<double>(i) / static_cast<double>(solution.parts.size()));
    parts.group(std::to_string(i), [&](GroupWriter& group) {
      write_part(group, solution, solution.parts[i].shown());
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
    if (std::ranges::any_of(solution.parts,
                            [](const Part& part) { return part.merged != nullptr; }))
      group.group("cells", [&](GroupWriter& cells) { write_solved_cells(cells, solution); });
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
      const auto read = [&](const std::string& group, const std::vector<Shape>& shapes,
                            Part& part) {
        read_part_arrays(file, group + std::to_string(i), solution, shapes, description.bits[i],
                         part);
        if (description.is_real[i]) part = with_components(std::move(part), 1);
      };
      std::optional<Part>& merged = description.merged[i];
      read(merged ? "run/cells/" : "parts/", description.shapes[i], solution.parts[i]);
      if (!merged) continue;
      read("parts/", description.merged_shapes[i], *merged);
      solution.parts[i].merged = std::make_shared<const Part>(std::move(*merged));
    }
    stored.curves = read_curves(file);
    stored.solution = std::move(solution);
  });
  return stored;
}

}  // namespace spinfinity
