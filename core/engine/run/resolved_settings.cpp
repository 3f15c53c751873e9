#include "engine/run/resolved_settings.hpp"

#include <algorithm>

#include "foundation/expression/printer.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

std::string name_of_copy(const UsedTable& table, const std::filesystem::path& path,
                         std::vector<TableCopy>& copies) {
  // The copy lies beside the result's own files, whose names it must not take.
  std::string name = path.filename();
  const std::string extension = lower_case(path.extension().string());
  const bool plain =
      (extension == ".csv" || extension == ".tsv" || extension == ".txt" || extension == ".dat") &&
      name[0] != '.';
  if (!plain && !name.starts_with("table-")) name.insert(0, "table-");
  for (;; name.insert(0, "table-")) {
    const auto known = std::ranges::find(copies, name, &TableCopy::name);
    if (known == copies.end()) return copies.emplace_back(TableCopy{name, table.content}).name;
    if (*known->content == *table.content) return name;
  }
}

// A stored run depends on nothing outside its folder.
void store_inputs(Value& value, const std::vector<UsedTable>& tables,
                  std::vector<TableCopy>& copies) {
  const auto used = std::ranges::find_if(tables, [&](const UsedTable& table) {
    return value.origin.key == table.setting.origin.key && value == table.setting;
  });
  if (used == tables.end()) {
    for (Value& item : value.items()) store_inputs(item, tables, copies);
  } else if (!used->series.is_null()) {
    value = used->series;
  } else if (used->content) {
    for (std::size_t k = 0; k < value.size(); ++k) {
      if (lower_case(value.keys()[k]) == "file")
        value.items()[k] = name_of_copy(*used, value.items()[k].text(), copies);
    }
  }
}

Value break_points_of(const System& system, std::size_t axis) {
  Value points = Value::array();
  const std::vector<Interval>& intervals = system.mesh.intervals[axis];
  for (std::size_t k = 1; k < intervals.size(); ++k)
    points.push_back(print_formula(system.graph, intervals[k].start));
  return points;
}

}  // namespace

Value resolved_settings(const Task& task, const std::vector<AdaptiveSolve>& parts, bool pinned,
                        std::vector<TableCopy>& copies) {
  Value settings = task.settings;
  if (!task.tables.empty()) store_inputs(settings, task.tables, copies);
  // Each part chooses its own grid, and a repeated run chooses the same, so none is stored.
  if (parts.size() != 1 || task.model.fields.empty()) return settings;
  const System& system = parts.front().system();
  const Expansion& expansion = parts.front().expansion();
  for (const Axis& axis : task.model.axes) {
    Value& table = settings_of(axis, settings);
    table["n"] = expansion.n[axis.index];
    if (!pinned && !axis.n_is_fixed) table.erase("n");
    // With n given, the engine would not split by itself.
    if (pinned && system.mesh.intervals[axis.index].size() > axis.breaks.size() + 1)
      table[axis.breaks_key()] = break_points_of(system, axis.index);
  }
  // Where cells took different solvers, only "auto" would take the same again.
  if (!expansion.solver.changed && (pinned || !parts.front().goal().is_adaptive()))
    settings["solver"] = expansion.solver.last.options;
  if (pinned) {
    settings["accuracy"]["digits"] = expansion.precision.digits;
    settings["accuracy"]["extended"] = expansion.precision.extended;
  }
  return settings;
}

}  // namespace spinfinity
