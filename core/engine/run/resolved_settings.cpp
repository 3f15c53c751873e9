#include "engine/run/resolved_settings.hpp"

#include <algorithm>

#include "foundation/expression/printer.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

void rename_tables(Value& value, const std::vector<UsedTable>& tables,
                   std::vector<TableCopy>& copies) {
  for (Value& item : value.items()) rename_tables(item, tables, copies);
  const auto used = std::find_if(tables.begin(), tables.end(), [&](const UsedTable& table) {
    return value.find("column") != nullptr && value.at("file").text() == table.written;
  });
  if (used == tables.end()) return;
  auto copy = std::find_if(copies.begin(), copies.end(),
                           [&](const TableCopy& known) { return known.source == used->path; });
  if (copy == copies.end()) {
    // The copy lies beside the result's own files, whose names it must not take.
    std::string name = used->path.filename();
    const std::string extension = lower_case(used->path.extension().string());
    const bool plain = (extension == ".csv" || extension == ".tsv" || extension == ".txt" ||
                        extension == ".dat") &&
                       name[0] != '.';
    const auto taken = [&](const TableCopy& known) { return known.name == name; };
    while ((!plain && !name.starts_with("table-")) ||
           std::any_of(copies.begin(), copies.end(), taken))
      name.insert(0, "table-");
    copy = copies.insert(copies.end(), {used->path, name});
  }
  value["file"] = copy->name;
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
  rename_tables(settings, task.tables, copies);
  // Parts choose for themselves, and choose the same again.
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
