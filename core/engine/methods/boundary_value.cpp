#include "engine/methods/boundary_value.hpp"

#include <algorithm>

namespace spinfinity {

template <class Real>
BoundaryValue<Real>::BoundaryValue(const Job<Real>& job)
    : job_(job),
      layout_(job.grid.layout(job.system.form.fields)),
      solver_(job),
      values_(job.columns() * layout_.on_grid()) {
  std::vector<Real> no_start;
  if (!job.system.model->is_initial) solver_.measure_response();
  solver_.solve(0, no_start, [&](std::size_t column, const Real* unknowns) {
    std::copy_n(unknowns, layout_.on_grid(), &values_[column * layout_.on_grid()]);
  });
}

template <class Real>
void BoundaryValue<Real>::solve(const Job<Real>& job) {
  const BoundaryValue solved(job);
  if (job.request.plan_only) return;
  const Layout& layout = solved.layout_;
  TensorProduct<Real> product;
  for (std::size_t domain = 0; domain < layout.blocks; ++domain) {
    typename TensorProduct<Real>::Maps to_series{};
    for (const Axis& axis : job.system.model->axes)
      to_series[axis.index] = &job.grid.cell(domain)[axis.index]->to_chebyshev;
    std::vector<Real> coefficients;
    for (std::size_t k = 0; k < job.columns() * layout.fields; ++k) {
      const Real* values = &solved.values_[k / layout.fields * layout.on_grid() +
                                           layout.offset(domain, k % layout.fields)];
      const Real* series = product(to_series, layout.extents, values);
      coefficients.insert(coefficients.end(), series, series + layout.points());
    }
    job.add_cell(std::move(coefficients));
  }
  job.expansion.scalars = job.stored(solved.solver_.scalars());
}

template <class Real>
Array<Real> BoundaryValue<Real>::on_nodes(const Symbol& symbol, std::size_t domain) {
  const RealForm& form = job_.system.form;
  const std::size_t block =
      symbol.set * form.components() + (symbol.component == Symbol::imaginary ? 1 : 0);
  if (symbol.kind == Symbol::solved_scalar)
    return Array<Real>::single(
        ldexp(solver_.scalar(block, symbol.index), job_.system.scales.common));
  if (symbol.orders[time_axis] > 0) return Array<Real>::single(0);
  const std::size_t field = block % form.copies * job_.system.model->fields.size() + symbol.index;
  typename TensorProduct<Real>::Maps derivatives{};
  for (std::size_t axis = first_space_axis; axis < max_axes; ++axis) {
    if (symbol.orders[axis] == 0) continue;
    Collocation<Real>& line = *job_.grid.cell(domain)[axis];
    const std::size_t matrix = line.matrix(symbol.orders[axis]);
    derivatives[axis] = &line.matrices[matrix];
  }
  TensorProduct<Real> product;
  const Real* values =
      product(derivatives, layout_.extents,
              &values_[block / form.copies * layout_.on_grid() + layout_.offset(domain, field)]);
  Array<Real> array{layout_.extents, {values, values + layout_.points()}};
  if (const int exponent = job_.system.scales.of(field); exponent != 0) {
    for (Real& value : array.values) value = ldexp(value, exponent);
  }
  return array;
}

#define INSTANTIATE(Real) template class BoundaryValue<Real>;
SPINFINITY_EACH_REAL(INSTANTIATE)

}  // namespace spinfinity
