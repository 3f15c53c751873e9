#include "solvers/bicgstab-sdirk/grid.hpp"

#include "solvers/shared/scaling.hpp"

namespace spinfinity::solvers {
namespace {

std::vector<double> row_sums(const double* matrix, std::size_t n) {
  std::vector<double> sums(n, 1.0);
  for (std::size_t i = 0; matrix != nullptr && i < n; ++i)
    sums[i] = absolute_sum({matrix + i * n, n});
  return sums;
}

/// Whether values[times][count] is the same at all times. Null is all ones.
bool is_steady(const double* values, std::size_t times, std::size_t count) {
  return values == nullptr || std::equal(values + count, values + times * count, values);
}

}  // namespace

Grid::Grid(const sdk::Operator& op) : fields(op->field_count) {
  if (op->axis_count > 0 && op->axes[0]->anchored != 0) {
    time = op->axes[0];
    times = time->points;
  }
  for (const spf_axis* axis : op.axes().subspan(time != nullptr ? 1 : 0)) places *= axis->points;
  if (time == nullptr) return;
  for (const spf_term* term : op.terms()) {
    const spf_factor& factor = *term->factors[0];
    const spf_matrix& matrix = *time->matrices[factor.matrix];
    if (matrix.derivative > 1 || matrix.edge != 0) {
      sdk::refuse("it marches only equations of first order in time");
    }
    steady = steady && is_steady(factor.values, times, 1) && is_steady(term->values, times, places);
  }
}

std::vector<GridTerm> Grid::terms(const sdk::Operator& op) const {
  std::vector<GridTerm> list;
  for (const spf_term* term : op.terms()) {
    GridTerm& made = list.emplace_back(GridTerm{
        term->row, term->field, nullptr, {}, std::vector<double>(times * places, term->scale)});
    std::size_t stride = times * places;
    for (std::size_t a = 0; a < op->axis_count; ++a) {
      const spf_factor& factor = *term->factors[a];
      const std::size_t points = op->axes[a]->points;
      const double* entries = op->axes[a]->matrices[factor.matrix]->entries;
      stride /= points;
      if (a == 0 && time != nullptr) {
        made.in_time = entries;
      } else if (entries != nullptr) {
        made.in_space.set_axis(entries, points, stride);
      }
      for (std::size_t i = 0; factor.values != nullptr && i < times * places; ++i)
        made.coefficient[i] *= factor.values[i / stride % points];
    }
    for (std::size_t i = 0; term->values != nullptr && i < times * places; ++i) {
      made.coefficient[i] *= term->values[i];
    }
  }
  return list;
}

std::vector<double> row_weights(const sdk::Operator& op, const Grid& grid) {
  std::vector<double> sums(op.unknowns());
  for (const GridTerm& term : grid.terms(op)) {
    const std::vector<double> in_time = row_sums(term.in_time, grid.times);
    std::vector<double> in_space(grid.places);
    for (std::size_t i = 0; i < grid.places; ++i) in_space[i] = term.in_space.row_sum(i);
    double* sum = &sums[term.row * grid.times * grid.places];
    const double* coefficient = term.coefficient.data();
    for (const double a : in_time) {
      for (const double b : in_space) *sum++ += std::abs(*coefficient++) * a * b;
    }
  }
  for (std::size_t s = 0; s < op->scalar_count; ++s) {
    for (std::size_t i = 0; i < grid.unknowns(); ++i)
      sums[i] += std::abs(op->scalar_columns[s * grid.unknowns() + i]);
    sums[grid.unknowns() + s] = absolute_sum({op->scalar_rows + s * op.unknowns(), op.unknowns()});
  }
  for (double& sum : sums) {
    if (sum == 0) fail_as_singular("an equation holds no unknown");
    sum = 1 / sum;
  }
  return sums;
}

}  // namespace spinfinity::solvers
