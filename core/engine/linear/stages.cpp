#include "engine/linear/stages.hpp"

#include <algorithm>

#include "foundation/numeric/assignment.hpp"

namespace spinfinity {
namespace {

// Tarjan's algorithm. Each group of fields that need each other comes after the groups it needs.
class StrongComponents {
 public:
  /// Field f is solved from the equation rows[f], and `holds` is [equation][field].
  StrongComponents(const Matrix<long>& holds, const std::vector<std::size_t>& rows)
      : holds_(holds), rows_(rows), lowest_(rows.size()) {
    for (std::size_t field = 0; field < rows.size(); ++field) visit(field);
  }

  std::vector<std::vector<std::size_t>> found;

 private:
  std::size_t visit(std::size_t field) {
    if (lowest_[field] != 0) return lowest_[field];
    open_.push_back(field);
    const std::size_t depth = lowest_[field] = open_.size();
    for (std::size_t other = 0; other < rows_.size(); ++other) {
      if (holds_(rows_[field], other) == no_pair) continue;
      const std::size_t reached = visit(other);
      lowest_[field] = std::min(lowest_[field], reached);
    }
    if (lowest_[field] == depth) {
      std::vector<std::size_t>& group = found.emplace_back(&open_[depth - 1], &open_.back() + 1);
      open_.resize(depth - 1);
      for (const std::size_t member : group) lowest_[member] = rows_.size() + 1;
      std::ranges::sort(group);
    }
    return lowest_[field];
  }

  const Matrix<long>& holds_;
  const std::vector<std::size_t>& rows_;
  /// The least depth among the open fields that each is known to reach; 0 before it is seen.
  std::vector<std::size_t> lowest_, open_;
};

}  // namespace

std::vector<Stage> stages_of(const CellOperator<double>& cell) {
  const std::size_t count = cell.layout.fields;
  if (count == 1) return {};
  Matrix<long> holds(count, count, std::vector<long>(count * count, no_pair));
  for (const OperatorTerm<double>& term : cell.terms) holds(term.row, term.field) = 0;
  const std::vector<std::size_t> rows = Assignment(holds).rows;
  std::vector<std::vector<std::size_t>> groups = StrongComponents(holds, rows).found;
  if (groups.size() == 1) return {};

  std::vector<Stage> stages(groups.size());
  // For each equation and each field: its stage, and its number there.
  std::vector<std::pair<std::size_t, std::size_t>> of_row(count);
  auto of_field = of_row;
  for (std::size_t s = 0; s < stages.size(); ++s) {
    Stage& stage = stages[s];
    stage.fields = std::move(groups[s]);
    for (const std::size_t field : stage.fields) {
      of_row[rows[field]] = of_field[field] = {s, stage.rows.size()};
      stage.rows.push_back(rows[field]);
    }
    const Layout own{1, stage.fields.size(), cell.layout.extents};
    stage.op =
        std::make_shared<SlabOperator<double>>(SlabOperator<double>{own, {{cell.axes, own}}});
    stage.drive = {cell.axes, cell.layout};
  }
  for (OperatorTerm<double> term : cell.terms) {
    Stage& stage = stages[of_row[term.row].first];
    const bool is_own = of_row[term.row].first == of_field[term.field].first;
    if (is_own)
      std::tie(term.row, term.field) =
          std::pair(of_row[term.row].second, of_field[term.field].second);
    (is_own ? stage.op->cells[0] : stage.drive).terms.push_back(std::move(term));
  }
  return stages;
}

spf_solve_report StagedFactorisation::solve(double* vectors, std::size_t count, double enough) {
  const Layout& layout = stages_[0].drive.layout;
  const std::size_t size = layout.size();
  const std::size_t points = layout.points();
  spf_solve_report report{sizeof(spf_solve_report), 1, 0, enough};
  // Minus the right sides, to which each stage adds its drive.
  std::vector<double> negated(count * size);
  add_scaled(negated.size(), -1, nullptr, vectors, negated.data());
  std::vector<double> batch;
  for (std::size_t s = 0; s < stages_.size(); ++s) {
    const Stage& stage = stages_[s];
    const std::size_t own = stage.fields.size();
    batch.assign(count * own * points, 0);
    for (std::size_t k = 0; k < count * own; ++k) {
      double* right = &negated[k / own * size];
      if (k % own == 0) stage.drive.add_product(vectors + k / own * size, right);
      add_scaled(points, -1, nullptr, right + stage.rows[k % own] * points, &batch[k * points]);
    }
    const spf_solve_report found = factors_[s]->solve(batch.data(), count, enough);
    report.iterations = std::max(report.iterations, found.iterations);
    report.tolerance = std::max(report.tolerance, found.tolerance);
    for (std::size_t k = 0; k < count * own; ++k)
      std::copy_n(&batch[k * points], points,
                  vectors + k / own * size + stage.fields[k % own] * points);
  }
  return report;
}

}  // namespace spinfinity
