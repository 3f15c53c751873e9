#include "engine/solution/solution.hpp"

#include <algorithm>

#include "foundation/expression/callback.hpp"
#include "foundation/expression/rewrite.hpp"
#include "foundation/support/error.hpp"
#include "foundation/support/limits.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

bool holds(const Numbers& numbers, std::size_t count) {
  return numbers.rounded.size() == count &&
         (numbers.precise.empty() || numbers.precise.size() == count);
}

bool is_consistent(const Solution& solution, const Part& part, const Cell& cell) {
  const std::vector<CellAxis>& model = part.cells.front().axes;
  if (cell.axes.empty() || cell.axes.size() != model.size()) return false;
  std::size_t cells = 1;
  for (std::size_t a = 0; a < model.size(); ++a) {
    const std::size_t c = cell.axes[a].coordinate;
    if (c != model[a].coordinate || c >= solution.coordinates.size() ||
        solution.coordinates[c].role == Role::label || cell.axes[a].nodes.empty() ||
        (a > 0 && c <= model[a - 1].coordinate)) {
      return false;
    }
    cells *= part.mesh[solution.coordinates[c].index];
  }
  return cells == part.cells.size() &&
         (cell.field_errors.empty() ||
          cell.field_errors.size() == part.sets * part.fields.size()) &&
         holds(cell.coefficients, solution.layout_of(part, cell).size());
}

bool is_consistent(const Solution& solution, const Part& part) {
  return !part.cells.empty() && point_count(part.mesh) == part.cells.size() &&
         part.components >= 1 && part.components <= 2 &&
         holds(part.scalars, part.sets * part.components * part.scalar_names.size()) &&
         std::all_of(part.cells.begin(), part.cells.end(),
                     [&](const Cell& cell) { return is_consistent(solution, part, cell); });
}

}  // namespace

double Part::error_of_slab(std::size_t slab) const {
  double error = 0;
  for (std::size_t k = 0; k < domains(); ++k)
    error = std::max(error, cells[slab * domains() + k].error_estimate);
  return error;
}

Layout Solution::layout_of(const Part& part, const Cell& cell) const {
  Layout layout{part.sets * part.components, part.fields.size()};
  for (const CellAxis& axis : cell.axes)
    layout.extents[coordinates[axis.coordinate].index] = axis.nodes.size();
  return layout;
}

std::size_t Solution::index_of(const Symbol& symbol) const {
  for (std::size_t c = 0; c < coordinates.size(); ++c) {
    if (coordinates[c].symbol().kind == symbol.kind && coordinates[c].index == symbol.index)
      return c;
  }
  throw ExpressionError("it depends on something that is no coordinate of the solution");
}

std::vector<std::string> Solution::names_in(const Chart* chart) const {
  std::vector<std::string> names;
  if (chart != nullptr) names = chart->names;
  for (const Coordinate& each : coordinates) {
    if (chart == nullptr || each.role == Role::label) names.push_back(each.name);
  }
  return names;
}

const Chart* Solution::chart_for(const std::vector<std::string>& names) const {
  const auto has_all = [&](const Chart* chart) {
    const std::vector<std::string> own = names_in(chart);
    return std::ranges::all_of(names,
                               [&](const auto& name) { return std::ranges::count(own, name) > 0; });
  };
  if (atlas.charts.empty() || has_all(nullptr)) return nullptr;
  const Chart* best = nullptr;
  for (const Chart& chart : atlas.charts) {
    if (has_all(&chart) && (best == nullptr || chart.names.size() < best->names.size()))
      best = &chart;
  }
  return best;
}

const Output& Solution::output(const std::string& name) const {
  std::vector<std::string> names;
  for (const Output& each : outputs) {
    if (each.name == name) return each;
    names.push_back(each.name);
  }
  refuse({}, "there is no output '" + abbreviated(name) + "'; there are " + join(names));
}

std::vector<std::string> Solution::callback_names() const {
  if (graph.callbacks().empty()) return {};
  std::vector<Expr> roots;
  for (const Output& each : outputs) roots.push_back(each.value);
  for (const Coordinate& each : coordinates) roots.insert(roots.end(), {each.start, each.end});
  for (const Part& part : parts) {
    for (const Cell& cell : part.cells) {
      for (const CellAxis& axis : cell.axes)
        roots.insert(roots.end(), {axis.end, axis.position, axis.log_gap});
    }
  }
  for (const Chart& chart : atlas.charts)
    roots.insert(roots.end(), chart.own.begin(), chart.own.end());
  if (atlas.diagram.up != no_expr)
    roots.insert(roots.end(), {atlas.diagram.across, atlas.diagram.up});
  std::vector<std::string> names;
  for_each_node(graph, roots, trait::any, [&](Expr expr) {
    if (graph[expr].op != Op::callback) return;
    const std::string& name = graph.callback_of(expr)->name();
    if (std::find(names.begin(), names.end(), name) == names.end()) names.push_back(name);
  });
  return names;
}

void require_consistent(const Solution& solution) {
  const bool whole = solution.digits >= 16 && solution.digits <= limits::digits &&
                     !solution.coordinates.empty() &&
                     std::all_of(solution.parts.begin(), solution.parts.end(),
                                 [&](const Part& part) { return is_consistent(solution, part); });
  if (!whole) throw Error(Status::bad_input, "the solution is damaged: its sizes do not agree");
}

}  // namespace spinfinity
