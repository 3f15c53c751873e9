#include "engine/accuracy/constraints.hpp"

#include "engine/discrete/solved_rows.hpp"

namespace spinfinity {
namespace {

template <class Real>
Units<Real> points_for(const Expansion& expansion) {
  // Where each point is expensive, a grid that merely interleaves with the nodes has to do.
  const bool expensive = expansion.axis_count() > 1 && (is_big<Real> || expansion.sets > 8 ||
                                                        expansion.solver.unknowns > 100'000);
  Units<Real> units;
  for (std::size_t axis = 0; axis < max_axes; ++axis) {
    const std::size_t degree = expansion.layout.extents[axis] - 1;
    if (expansion.n[axis] > 0)
      units[axis] = chebyshev_extrema<Real>(expensive ? degree + 3 : 2 * degree);
  }
  return units;
}

// A constraint has no value where its own coefficients diverge.
template <class Real>
double largest_finite(const Real* values, std::size_t count) {
  double most = largest(values, count);
  if (std::isfinite(most)) return most;
  most = 0;
  for (std::size_t k = 0; k < count; ++k)
    most = isfinite(values[k]) ? std::max(most, magnitude(values[k])) : most;
  return most;
}

template <class Real>
ConstraintResiduals measure(const System& system, const Expansion& expansion, const Part& part,
                            const LoweredRows& constraints, const Monitor& monitor) {
  SolvedRows<Real> residuals(system, constraints, part, expansion.layout.extents,
                             points_for<Real>(expansion));
  const std::size_t axis = system.model->axes.front().index;
  const std::size_t points = residuals.extents()[axis];
  const std::size_t inner = point_count(residuals.extents(), axis + 1);
  ConstraintResiduals result{std::vector<double>(system.mesh.intervals[axis].size() * points)};
  result.largest.assign(constraints.count, result.positions);
  for (std::size_t cell = 0; cell < part.cells.size(); ++cell) {
    monitor.poll();
    Sampler<Real>& at = residuals.enter(cell);
    const std::size_t first = index_of(system.mesh.extents(), cell)[axis] * points;
    for (Index index{}; index[axis] < points; ++index[axis])
      result.positions[first + index[axis]] = at.place(axis, index);
    for (std::size_t column = 0; column < system.columns(); ++column) {
      for (std::size_t row = 0; row < system.form.copies * constraints.count; ++row) {
        const std::vector<Real> values = residuals(row, column);
        double* line = &result.largest[row % constraints.count][first];
        for (std::size_t k = 0; k < points; ++k)
          line[k] = std::max(line[k], largest_finite(&values[k * inner], inner));
      }
    }
  }
  return result;
}

}  // namespace

ConstraintResiduals measure_constraints(const System& system, const Expansion& expansion,
                                        const Part& part, const Monitor& monitor) {
  std::vector<Named> stated;
  for (const Row& row : system.model->rows) {
    if (row.kind == SPF_ROW_CONSTRAINT) stated.push_back({"", row.residual, row.origin});
  }
  if (stated.empty()) return {};
  const PrecisionScope scope(working_bits(expansion.precision.digits));
  const LoweredRows constraints(system, stated);
  return (expansion.precision.digits > 16 ? measure<Big> : measure<double>)(system, expansion, part,
                                                                            constraints, monitor);
}

}  // namespace spinfinity
