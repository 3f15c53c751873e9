#include "engine/discrete/slab_assembly.hpp"

#include <algorithm>
#include <numeric>

namespace spinfinity {

template <class Real>
SlabAssembly<Real>::SlabAssembly(const System& system, const Grid<Real>& grid, std::size_t slab,
                                 bool other_fit)
    : system_(system), grid_(grid), other_fit_(other_fit), op_{grid.layout(system.form.fields)} {
  Layout& layout = op_.layout;
  if (slab + 1 == system.mesh.slabs.size()) layout.scalars = system.form.scalars;
  if (system.form.scalars > 0)
    op_.scalar_columns.assign(system.form.scalars, std::vector<Real>(layout.size()));
  for (std::size_t domain = 0; domain < layout.blocks; ++domain) {
    CellAssembly<Real>& cell = *cells_.emplace_back(
        std::make_unique<CellAssembly<Real>>(system, grid, slab, domain, other_fit));
    op_.cells.push_back(cell.make_operator());
    for (std::size_t s = 0; s < system.form.scalars; ++s) {
      cell.add([s](const GridRow& row) { return row.scalar_coefficients[s]; },
               &op_.scalar_columns[s][layout.offset(domain)]);
    }
    for (const PlacedRow& placed : system.domains[domain].placed) {
      if (placed.stand_in.empty()) continue;
      const NodeSet nodes = cell.nodes_of(placed.slot);
      std::vector<std::size_t> rows;
      for_each_index(extents_of(nodes), [&](Index index, std::size_t /*offset*/) {
        for (std::size_t axis = 0; axis < max_axes; ++axis) index[axis] = nodes[axis][index[axis]];
        rows.push_back(layout.offset(domain, placed.slot.equation) +
                       offset_of(layout.extents, index));
      });
      add_link({system, grid, slab, placed.row, nodes, other_fit}, std::move(rows));
    }
  }
  for (std::size_t s = 0; s < layout.scalars; ++s)
    add_link(number(slab, system.conditions[s]), {layout.scalar(s)});
}

template <class Real>
void SlabAssembly<Real>::add_link(Functional<Real> functional, std::vector<std::size_t> rows) {
  op_.links.push_back({std::move(rows), {}});
  set_link(op_, functionals_.size(), functional.weights());
  functionals_.push_back(std::move(functional));
}

template <class Real>
void SlabAssembly<Real>::set_link(SlabOperator<Real>& op, std::size_t link,
                                  RowWeights<Real> weights) {
  const std::vector<std::size_t>& rows = op.links[link].rows;
  for (std::size_t s = 0; s < op.scalar_columns.size(); ++s) {
    for (std::size_t r = 0; r < rows.size(); ++r)
      op.scalar_columns[s][rows[r]] = weights.of_scalars[s][r];
  }
  op.links[link].blocks = std::move(weights.of_fields);
}

template <class Real>
Functional<Real> SlabAssembly<Real>::number(std::size_t slab, const SummedRow& row) const {
  return {system_, grid_, slab, row, on_every_axis(std::vector<std::size_t>{0}), other_fit_};
}

template <class Real>
Functional<Real> SlabAssembly<Real>::on_face(std::size_t slab, const SummedRow& row,
                                             std::size_t axis) const {
  NodeSet nodes;
  for (std::size_t other = 0; other < max_axes; ++other) {
    nodes[other].resize(other == axis ? 1 : op_.layout.extents[other]);
    std::iota(nodes[other].begin(), nodes[other].end(), 0);
  }
  return {system_, grid_, slab, row, nodes, other_fit_};
}

template <class Real>
void SlabAssembly<Real>::constant_part(const Real* initial, Column column, Real* residual) {
  const Layout& layout = op_.layout;
  std::fill_n(residual, layout.size(), Real(0));
  for (std::size_t c = 0; c < cells_.size(); ++c) {
    Real* own = residual + layout.offset(c);
    if (system_.model->time() != nullptr)
      op_.cells[c].add_static(initial + layout.slice().offset(c), own);
    if (column) cells_[c]->add([&](const GridRow& row) { return row.source(*column); }, own);
  }
  for (std::size_t k = 0; k < functionals_.size(); ++k) {
    const std::vector<std::size_t>& rows = op_.links[k].rows;
    for (std::size_t r = 0; r < rows.size(); ++r)
      residual[rows[r]] = functionals_[k].known_part(r, initial, column);
  }
}

template <class Real>
void SlabAssembly<Real>::add_nonlinear(const Iterate<Real>& iterate, std::size_t column,
                                       Real* residual) {
  for (std::size_t c = 0; c < cells_.size(); ++c)
    cells_[c]->add_nonlinear(iterate, residual + op_.layout.offset(c));
  for (std::size_t k = 0; k < functionals_.size(); ++k) {
    if (!functionals_[k].is_nonlinear()) continue;
    const std::vector<Real> values = functionals_[k].nonlinear_part(iterate, column);
    for (std::size_t r = 0; r < values.size(); ++r) residual[op_.links[k].rows[r]] += values[r];
  }
}

template <class Real>
SlabOperator<Real> SlabAssembly<Real>::jacobian() {
  SlabOperator<Real> op = op_;
  for (std::size_t c = 0; c < cells_.size(); ++c) {
    cells_[c]->add_slopes(
        op.cells[c], [&](std::size_t s) { return &op.scalar_columns[s][op.layout.offset(c)]; });
  }
  for (std::size_t k = 0; k < functionals_.size(); ++k) {
    if (functionals_[k].is_nonlinear()) set_link(op, k, functionals_[k].slopes());
  }
  return op;
}

#define INSTANTIATE(Real) template class SlabAssembly<Real>;
SPINFINITY_EACH_REAL(INSTANTIATE)

}  // namespace spinfinity
