// How a Functional turns each domain's share of a row into sparse weights.
#pragma once

#include <algorithm>
#include <map>

#include "engine/discrete/functional.hpp"

namespace spinfinity {

/// Gathers one sparse row at a time.
template <class Real>
class RowBuilder {
 public:
  explicit RowBuilder(std::size_t cell) : block_{cell} {}

  void add(std::size_t column, Real value) { entries_.emplace_back(column, std::move(value)); }

  void end_row() {
    std::stable_sort(entries_.begin(), entries_.end(),
                     [](const auto& a, const auto& b) { return a.first < b.first; });
    for (auto& [column, value] : entries_) {
      if (block_.columns.size() > block_.starts.back() && block_.columns.back() == column) {
        block_.values.back() += value;
      } else {
        block_.columns.push_back(column);
        block_.values.push_back(std::move(value));
      }
    }
    block_.starts.push_back(block_.columns.size());
    entries_.clear();
  }

  SparseBlock<Real> result() { return std::move(block_); }

 private:
  SparseBlock<Real> block_;
  std::vector<std::pair<std::size_t, Real>> entries_;
};

/// One share, on the points at which it is evaluated: nodes, one position or quadrature points
/// along each axis.
template <class Real>
class ShareOnPoints {
 public:
  ShareOnPoints(const System& system, const Grid<Real>& grid, std::size_t slab, const Share& share,
                NodeSet nodes, bool other_fit)
      : share_(share),
        nodes_(std::move(nodes)),
        lines_(grid.cell(share.domain)),
        units_(points(system.graph)),
        sampler_(system.cell(slab, share.domain), units_, other_fit),
        at_iterate_(system, grid, share.domain, sampler_, units_) {}

  [[nodiscard]] const Share& share() const { return share_; }
  IterateValues<Real>& at_iterate() { return at_iterate_; }

  // The sum of an expression over the points that belong to a row.
  Real sum(Expr expr, const Index& row) {
    return expr == zero ? Real(0) : sum(sampler_.finite(expr, share_.row.origin), row);
  }

  [[nodiscard]] Real sum(const Array<Real>& sampled, const Index& row) const {
    const Array<Real> values = weighted(sampled, row);
    Real total = 0;
    for (const Real& value : values.values) total += value;
    return total;
  }

  void add_term(const Term& term, const Index& row, const Layout& layout,
                RowBuilder<Real>& unknowns, RowBuilder<Real>* initial) {
    Array<Real> values = weighted(sampler_.finite(term.scale, share_.row.origin), row);
    for (const Expr factor : term.factors) multiply_by(factor, row, values);
    multiply_by(term.mixed, row, values);
    add_weights(term.field, term.orders, std::move(values), row, layout, unknowns, initial);
  }

  void add_slope(const Symbol& field, const Array<Real>& slope, const Index& row,
                 const Layout& layout, RowBuilder<Real>& unknowns) {
    add_weights(field.index, field.orders, weighted(slope, row), row, layout, unknowns, nullptr);
  }

 private:
  // `values` are the weights of a field's derivative at the row's points.
  void add_weights(std::size_t field, const Orders& orders, Array<Real> values, const Index& row,
                   const Layout& layout, RowBuilder<Real>& unknowns, RowBuilder<Real>* initial) {
    // From the points to the nodes, along each axis of space.
    NodeSet columns;
    for (std::size_t axis = first_space_axis; axis < max_axes; ++axis)
      columns[axis] = spread(axis, orders[axis], row, values);
    const Layout slice = layout.slice();
    const auto in_space = [&](Index index) {
      for (std::size_t axis = first_space_axis; axis < max_axes; ++axis)
        index[axis] = columns[axis][index[axis]];
      return index;
    };
    if (initial != nullptr && orders[time_axis] == 0) {
      for_each_index(values.extents, [&](const Index& index, std::size_t offset) {
        initial->add(slice.offset(0, field) + offset_of(slice.extents, in_space(index)),
                     values.values[offset]);
      });
    }
    columns[time_axis] = spread(time_axis, orders[time_axis], row, values);
    for_each_index(values.extents, [&](const Index& index, std::size_t offset) {
      Index node = in_space(index);
      node[time_axis] = columns[time_axis][index[time_axis]];
      unknowns.add(layout.offset(0, field) + offset_of(layout.extents, node),
                   values.values[offset]);
    });
  }

  [[nodiscard]] bool is_integrated(std::size_t axis) const {
    return share_.integrated && axis != time_axis && lines_[axis]->present;
  }
  [[nodiscard]] bool is_on_nodes(std::size_t axis) const {
    return lines_[axis]->present && !is_integrated(axis) && share_.at[axis] == no_expr;
  }

  Units<Real> points(const Graph& graph) {
    Units<Real> units;
    for (std::size_t axis = 0; axis < max_axes; ++axis) {
      if (is_integrated(axis)) {
        Quadrature<Real> rule(lines_[axis]->points() + 1);
        units[axis] = std::move(rule.points);
        quadrature_[axis] = std::move(rule.weights);
      } else if (is_on_nodes(axis)) {
        for (const std::size_t node : nodes_[axis])
          units[axis].push_back(lines_[axis]->nodes[node]);
      } else if (lines_[axis]->present) {
        units[axis] = {constant_value<Real>(graph, share_.at[axis])};
      }
    }
    return units;
  }

  // Calls visit(offset in the box of a row's points, index among all the points).
  template <class Visit>
  void for_each_point(const Extents& box, const Index& row, Visit visit) const {
    for_each_index(box, [&](Index index, std::size_t offset) {
      for (std::size_t axis = 0; axis < max_axes; ++axis) {
        if (is_on_nodes(axis)) index[axis] = row[axis];
      }
      visit(offset, index);
    });
  }

  // The values at a row's points, times the quadrature's weights.
  [[nodiscard]] Array<Real> weighted(const Array<Real>& sampled, const Index& row) const {
    Extents box = one_point;
    for (std::size_t axis = 0; axis < max_axes; ++axis)
      box[axis] = std::max<std::size_t>(quadrature_[axis].size(), 1);
    Array<Real> values = Array<Real>::zeros(box);
    for_each_point(box, row, [&](std::size_t offset, const Index& index) {
      values.values[offset] = sampled.at(index);
      for (std::size_t axis = 0; axis < max_axes; ++axis) {
        if (is_integrated(axis)) values.values[offset] *= quadrature_[axis][index[axis]];
      }
    });
    return values;
  }

  void multiply_by(Expr factor, const Index& row, Array<Real>& values) {
    if (factor == one) return;
    const Array<Real>& sampled = sampler_.finite(factor, share_.row.origin);
    for_each_point(values.extents, row, [&](std::size_t offset, const Index& index) {
      values.values[offset] *= sampled.at(index);
    });
  }

  // Turns weights of a derivative at the points into weights of the nodes that it returns.
  std::vector<std::size_t> spread(std::size_t axis, int order, const Index& row,
                                  Array<Real>& values) {
    if (!lines_[axis]->present) return {0};
    if (is_on_nodes(axis) && order == 0) return {nodes_[axis][row[axis]]};
    Matrix<Real>& weights = weights_[axis][order];
    if (weights.empty()) weights = lines_[axis]->weights(order, units_[axis]);
    const std::size_t first = is_on_nodes(axis) ? row[axis] : 0;
    const std::size_t count = values.extents[axis];
    std::vector<std::size_t> columns;
    for (std::size_t j = 0; j < weights.columns; ++j) {
      if (count > 1 || weights(first, j) != 0) columns.push_back(j);
    }
    Extents box = values.extents;
    box[axis] = columns.size();
    Array<Real> on_nodes = Array<Real>::zeros(box);
    for_each_index(box, [&](Index index, std::size_t offset) {
      const std::size_t column = columns[index[axis]];
      for (std::size_t& point = index[axis] = 0; point < count; ++point)
        on_nodes.values[offset] += weights(first + point, column) * values.at(index);
    });
    values = std::move(on_nodes);
    return columns;
  }

  const Share& share_;
  NodeSet nodes_;
  typename Grid<Real>::Cell lines_;
  Units<Real> quadrature_, units_;
  Sampler<Real> sampler_;
  IterateValues<Real> at_iterate_;
  PerAxis<std::map<int, Matrix<Real>>> weights_;
};

}  // namespace spinfinity
