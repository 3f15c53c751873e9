#include "engine/discrete/functional.hpp"

#include <algorithm>

#include "engine/discrete/share_on_points.hpp"

namespace spinfinity {
namespace {

// Adds the weights, each row of them times its factor.
template <class Real>
void add_multiples(RowWeights<Real> weights, const std::vector<Real>& factors,
                   RowWeights<Real>& sum) {
  for (std::size_t r = 0; r < factors.size(); ++r) {
    for (SparseBlock<Real>& block : weights.of_fields) {
      for (std::size_t k = block.starts[r]; k < block.starts[r + 1]; ++k)
        block.values[k] *= factors[r];
    }
    for (std::size_t s = 0; s < sum.of_scalars.size(); ++s)
      sum.of_scalars[s][r] += factors[r] * weights.of_scalars[s][r];
  }
  std::ranges::move(weights.of_fields, std::back_inserter(sum.of_fields));
}

}  // namespace

template <class Real>
Functional<Real>::Functional(const System& system, const Grid<Real>& grid, std::size_t slab,
                             const SummedRow& row, const NodeSet& nodes, bool other_fit)
    : layout_(grid.layout(system.form.fields)),
      rows_(extents_of(nodes)),
      size_(point_count(rows_)) {
  std::size_t columns = 1;
  for (const Share& share : row.shares) columns = std::max(columns, share.row.sources.size());
  sources_.assign(columns, std::vector<Real>(size_));
  weights_.of_scalars.assign(system.form.scalars, std::vector<Real>(size_));
  const bool evolves = grid.along(time_axis).present;
  for (const Share& share : row.shares) {
    const auto points =
        std::make_shared<ShareOnPoints<Real>>(system, grid, slab, share, nodes, other_fit);
    RowBuilder<Real> unknowns(share.domain);
    RowBuilder<Real> initial(share.domain);
    for_each_index(rows_, [&](const Index& index, std::size_t r) {
      for (const Term& term : share.row.terms) {
        if (!term.is_typical)
          points->add_term(term, index, layout_, unknowns, evolves ? &initial : nullptr);
      }
      unknowns.end_row();
      initial.end_row();
      for (std::size_t s = 0; s < system.form.scalars; ++s)
        weights_.of_scalars[s][r] += points->sum(share.row.scalar_coefficients[s], index);
      for (std::size_t column = 0; column < columns; ++column)
        sources_[column][r] += points->sum(share.row.source(column), index);
    });
    weights_.of_fields.push_back(unknowns.result());
    if (evolves) of_initial_.push_back(initial.result());
    if (share.row.nonlinear != zero) nonlinear_.push_back(points);
  }
  for (const SummedRow& reading : row.readings)
    readings_.emplace_back(system, grid, slab, reading, nodes, other_fit);
}

template <class Real>
Real Functional<Real>::known_part(std::size_t row, const Real* initial, Column column) const {
  Real sum = column ? sources_[sources_.size() == 1 ? 0 : *column][row] : Real(0);
  for (const SparseBlock<Real>& block : of_initial_)
    sum += block.dot(row, initial + layout_.slice().offset(block.cell));
  return sum;
}

template <class Real>
std::vector<Real> Functional<Real>::values(const Iterate<Real>& iterate, std::size_t column) {
  std::vector<Real> sums = nonlinear_part(iterate, column);
  for (std::size_t r = 0; r < size_; ++r) {
    sums[r] += known_part(r, iterate.start, column);
    for (const SparseBlock<Real>& block : weights_.of_fields)
      sums[r] += block.dot(r, iterate.unknowns + layout_.offset(block.cell));
    for (std::size_t s = 0; s < weights_.of_scalars.size(); ++s)
      sums[r] += weights_.of_scalars[s][r] * iterate.unknowns[layout_.scalar(s)];
  }
  return sums;
}

template <class Real>
std::vector<Real> Functional<Real>::nonlinear_part(const Iterate<Real>& iterate,
                                                   std::size_t column) {
  std::vector<Array<Real>> readings;
  readings.reserve(readings_.size());
  for (Functional& reading : readings_)
    readings.push_back({rows_, reading.values(iterate, column)});
  std::vector<Real> sums(size_);
  for (const auto& points : nonlinear_) {
    points->at_iterate().move_to(iterate, readings);
    const Array<Real>& found = points->at_iterate()(points->share().row.nonlinear);
    for_each_index(
        rows_, [&](const Index& index, std::size_t r) { sums[r] += points->sum(found, index); });
  }
  return sums;
}

template <class Real>
RowWeights<Real> Functional<Real>::slopes() {
  RowWeights<Real> all = weights_;
  for (const auto& points : nonlinear_) {
    std::vector<std::pair<Symbol, Array<Real>>> by_fields;
    for (const auto& [unknown, slope] : points->share().row.slopes) {
      Array<Real> found = points->at_iterate().slope(slope);
      if (unknown.kind == Symbol::grid_field) {
        by_fields.emplace_back(unknown, std::move(found));
        continue;
      }
      std::vector<Real> sums(size_);
      for_each_index(
          rows_, [&](const Index& index, std::size_t r) { sums[r] = points->sum(found, index); });
      if (unknown.kind == Symbol::reading)
        add_multiples(readings_[unknown.index].slopes(), sums, all);
      for (std::size_t r = 0; unknown.kind == Symbol::scalar && r < size_; ++r)
        all.of_scalars[unknown.index][r] += sums[r];
    }
    RowBuilder<Real> unknowns(points->share().domain);
    for_each_index(rows_, [&](const Index& index, std::size_t /*row*/) {
      for (const auto& [field, slope] : by_fields)
        points->add_slope(field, slope, index, layout_, unknowns);
      unknowns.end_row();
    });
    all.of_fields.push_back(unknowns.result());
  }
  std::erase_if(all.of_fields, [](const SparseBlock<Real>& block) { return block.values.empty(); });
  return all;
}

template <class Real>
std::vector<double> Functional<Real>::norms() {
  std::vector<double> sums(size_);
  for (const SparseBlock<Real>& block : slopes().of_fields) {
    for (std::size_t r = 0; r < size_; ++r) sums[r] += block.norm(r);
  }
  return sums;
}

#define INSTANTIATE(Real) template class Functional<Real>;
SPINFINITY_EACH_REAL(INSTANTIATE)

}  // namespace spinfinity
