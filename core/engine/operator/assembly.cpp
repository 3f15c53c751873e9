#include "engine/operator/assembly.hpp"

#include <algorithm>

namespace spinfinity {

template <class Real>
Real Functional<Real>::known_part(const Real* initial, std::optional<std::size_t> column) const {
  Real sum = column ? sources[sources.size() == 1 ? 0 : *column] : Real(0);
  for (std::size_t k = 0; k < of_initial.size(); ++k) sum += of_initial[k] * initial[k];
  return sum;
}

template <class Real>
Assembly<Real>::Assembly(const System& system, const Slab& slab, Axis<Real>& time,
                         Axis<Real>& space, bool doubt)
    : system_(system),
      slab_(slab),
      time_(time),
      space_(space),
      doubt_(doubt),
      grid_(system, slab, time.nodes(), space.nodes(), doubt),
      replaced_(system.fields),
      op_{time.points(),     space.points(), &time.matrices(),
          &space.matrices(), system.fields,  &slab == &system.slabs.back() ? system.scalars : 0} {
  for (const SystemRow& row : system.boundary) {
    std::vector<std::size_t>& nodes = replaced_[row.replaces];
    if (nodes.size() + 1 >= space.points()) {
      refuse(row.origin, "the grid is too coarse to hold the boundary conditions; raise space.n");
    }
    nodes.push_back(node_of(row));
  }
  for (std::size_t row = 0; row < system.fields; ++row) add_equation(row);
  for (const SystemRow& row : system.boundary) add_boundary_row(row);
  std::stable_sort(op_.terms.begin(), op_.terms.end(), [](const auto& a, const auto& b) {
    return std::tie(a.field, a.time_matrix, a.space_matrix) <
           std::tie(b.field, b.time_matrix, b.space_matrix);
  });
  add_border();
}

template <class Real>
std::size_t Assembly<Real>::node_of(const SystemRow& boundary_row) const {
  return boundary_row.edge == SPF_START ? boundary_row.inset
                                        : space_.points() - 1 - boundary_row.inset;
}

template <class Real>
Sampler<Real>& Assembly<Real>::at_edge(int edge) {
  auto& sampler = edges_[edge == SPF_START ? 0 : 1];
  if (!sampler) {
    sampler = std::make_unique<Sampler<Real>>(
        system_, slab_, time_.nodes(), std::vector<Real>{Real(edge == SPF_START ? 0 : 1)}, doubt_);
  }
  return *sampler;
}

template <class Real>
typename Assembly<Real>::Values Assembly<Real>::shared(Expr expr, const Origin& origin) {
  if (expr == one) return nullptr;
  Values& values = shared_[expr];
  if (!values) {
    std::vector<Real> sampled = grid_.finite(expr, origin).values;
    // On a slab with no map, the speed is one number.
    const bool in_time = system_.problem->graph.has(expr, trait::time);
    sampled.resize(in_time ? time_.points() : space_.points(), Real(sampled[0]));
    values = std::make_shared<const std::vector<Real>>(std::move(sampled));
  }
  return values;
}

template <class Real>
typename Assembly<Real>::Values Assembly<Real>::masked(Expr expr, std::size_t row,
                                                       std::size_t time_points) {
  const Matrix<Real>& sampled = grid_.finite(expr, system_.equations[row].origin, replaced_[row]);
  Matrix<Real> values(time_points, space_.points());
  for (std::size_t i = 0; i < values.rows; ++i) {
    for (std::size_t j = 0; j < values.columns; ++j) values(i, j) = sampled.broadcast(i, j);
    for (const std::size_t j : replaced_[row]) values(i, j) = 0;
  }
  return std::make_shared<const std::vector<Real>>(std::move(values.values));
}

template <class Real>
void Assembly<Real>::add_equation(std::size_t row) {
  const Origin& origin = system_.equations[row].origin;
  for (const Term& term : system_.equations[row].terms) {
    OperatorTerm<Real> built{row, term.field, time_.matrix(term.time_order),
                             space_.matrix(term.space_order),
                             grid_.finite(term.scale, origin).values[0]};
    if (term.mixed != one) {
      built.mixed = masked(term.mixed, row, time_.points());
    } else {
      built.time = shared(term.time, origin);
      built.space =
          replaced_[row].empty() ? shared(term.space, origin) : masked(term.space, row, 1);
    }
    op_.terms.push_back(std::move(built));
  }
}

template <class Real>
void Assembly<Real>::add_boundary_row(const SystemRow& row) {
  Sampler<Real>& edge = at_edge(row.edge);
  std::vector<Real> mask(space_.points());
  mask[node_of(row)] = 1;
  const auto only_there = std::make_shared<const std::vector<Real>>(std::move(mask));
  const bool on_edge = space_.nodes()[node_of(row)] == (row.edge == SPF_START ? 0 : 1);
  for (const Term& term : row.terms) {
    const Matrix<Real>& varying =
        edge.finite(term.mixed != one ? term.mixed : term.time, row.origin);
    std::vector<Real> in_time(time_.points());
    for (std::size_t i = 0; i < in_time.size(); ++i) in_time[i] = varying.broadcast(i, 0);
    op_.terms.push_back({row.replaces, term.field, time_.matrix(term.time_order),
                         space_.matrix(term.space_order, on_edge ? 0 : row.edge),
                         edge.finite(term.scale, row.origin).values[0] *
                             edge.finite(term.space, row.origin).values[0],
                         std::make_shared<const std::vector<Real>>(std::move(in_time)),
                         only_there});
  }
}

template <class Real>
void Assembly<Real>::add_over_grid(const std::function<Expr(const SystemRow&)>& expression,
                                   Real* target) {
  for (std::size_t row = 0; row < system_.fields; ++row) {
    const Expr expr = expression(system_.equations[row]);
    if (expr == zero) continue;
    const Values values = masked(expr, row, time_.points());
    for (std::size_t k = 0; k < op_.points(); ++k) target[row * op_.points() + k] += (*values)[k];
  }
  for (const SystemRow& row : system_.boundary) {
    const Matrix<Real>& values = at_edge(row.edge).finite(expression(row), row.origin);
    Real* first = target + row.replaces * op_.points() + node_of(row);
    for (std::size_t i = 0; i < time_.points(); ++i)
      first[i * space_.points()] += values.broadcast(i, 0);
  }
}

template <class Real>
void Assembly<Real>::add_border() {
  const std::size_t on_grid = op_.fields * op_.points();
  op_.scalar_columns.resize(system_.scalars * on_grid);
  for (std::size_t s = 0; s < system_.scalars; ++s) {
    add_over_grid([s](const SystemRow& row) { return row.scalar_coefficients[s]; },
                  &op_.scalar_columns[s * on_grid]);
  }
  for (std::size_t s = 0; s < op_.scalars; ++s) {
    const std::vector<Real>& weights =
        conditions_.emplace_back(functional(system_.conditions[s])).of_unknowns;
    op_.scalar_rows.insert(op_.scalar_rows.end(), weights.begin(), weights.end());
  }
}

template <class Real>
Functional<Real> Assembly<Real>::functional(const SystemRow& row) {
  const std::vector<Real> unit{Real(row.edge == SPF_START ? 0 : 1)};
  Sampler<Real> corner(system_, slab_, unit, unit, doubt_);
  const auto value = [&](Expr expr) { return corner.finite(expr, row.origin).values[0]; };
  Functional<Real> result{
      std::vector<Real>(op_.unknowns()), std::vector<Real>(op_.fields * space_.points()), {}};
  for (const Term& term : row.terms) {
    const Real coefficient =
        value(term.scale) * value(term.time) * value(term.space) * value(term.mixed);
    const std::vector<Real> down = time_.at_edge(term.time_order, row.edge);
    const std::vector<Real> across = space_.at_edge(term.space_order, row.edge);
    for (std::size_t j = 0; j < across.size(); ++j) {
      const Real weight = coefficient * across[j];
      if (term.time_order == 0) result.of_initial[term.field * across.size() + j] += weight;
      for (std::size_t i = 0; i < down.size(); ++i) {
        result.of_unknowns[term.field * op_.points() + i * across.size() + j] += weight * down[i];
      }
    }
  }
  for (std::size_t s = 0; s < op_.scalars; ++s) {
    result.of_unknowns[op_.fields * op_.points() + s] = value(row.scalar_coefficients[s]);
  }
  for (const Expr source : row.sources) result.sources.push_back(value(source));
  return result;
}

template <class Real>
void Assembly<Real>::constant_part(const Real* initial, std::optional<std::size_t> column,
                                   Real* residual) {
  std::fill_n(residual, op_.unknowns(), Real(0));
  if (time_.present()) op_.add_static(initial, residual);
  if (column) add_over_grid([&](const SystemRow& row) { return row.source(*column); }, residual);
  for (std::size_t s = 0; s < op_.scalars; ++s) {
    residual[op_.fields * op_.points() + s] = conditions_[s].known_part(initial, column);
  }
}

#define INSTANTIATE(Real)           \
  template struct Functional<Real>; \
  template class Assembly<Real>;
SPINFINITY_EACH_REAL(INSTANTIATE)

}  // namespace spinfinity
