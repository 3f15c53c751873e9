#include "engine/accuracy/constraints.hpp"

#include <map>

#include "engine/lowering/time_order.hpp"

namespace spinfinity {
namespace {

// The constraints as rows on each domain, in a graph of their own.
struct Constraints {
  Graph graph;
  std::size_t count = 0;
  /// [domain][copy][constraint]
  std::vector<std::vector<LinearRow>> rows{};
};

Constraints lower_constraints(const System& system) {
  const Model& model = *system.model;
  Constraints lowered{system.graph};
  std::vector<Named> stated;
  for (const Row& row : model.rows) {
    if (row.kind == SPF_ROW_CONSTRAINT)
      stated.push_back(
          {"", without_time_derivatives(lowered.graph, model, row.residual), row.origin});
  }
  lowered.count = stated.size();
  for (const Domain& domain : system.domains) {
    RowLowering lowering(lowered.graph, model, system.form, domain.places);
    std::vector<LinearRow>& rows = lowered.rows.emplace_back();
    for (std::size_t copy = 0; copy < system.form.copies; ++copy) {
      for (const Named& row : stated)
        rows.push_back(lowering(row.value, copy, Scaling::none, row.origin));
    }
  }
  return lowered;
}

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
class Monitoring {
 public:
  Monitoring(const System& system, const Expansion& expansion, const Part& part,
             const Constraints& constraints)
      : system_(system),
        expansion_(expansion),
        part_(part),
        constraints_(constraints),
        axis_(system.model->axes.front().index),
        units_(points_for<Real>(expansion)),
        series_(expansion.layout.extents, units_) {
    result_.positions.resize(system.mesh.intervals[axis_].size() * units_[axis_].size());
    result_.largest.assign(constraints.count, result_.positions);
  }

  void add_cell(std::size_t cell) {
    const std::size_t domain = cell % system_.domains.size();
    Sampler<Real> at({constraints_.graph, system_.mesh.slabs[cell / system_.domains.size()],
                      system_.domains[domain].places},
                     units_);
    const std::size_t first = index_of(system_.mesh.extents(), cell)[axis_] * units_[axis_].size();
    for (std::size_t k = 0; k < units_[axis_].size(); ++k) {
      Index index{};
      index[axis_] = k;
      result_.positions[first + k] = at.place(axis_, index);
    }
    const std::size_t inner = point_count(series_.extents(), axis_ + 1);
    const std::vector<LinearRow>& rows = constraints_.rows[domain];
    for (std::size_t column = 0; column < system_.columns(); ++column) {
      derivatives_.clear();
      for (std::size_t r = 0; r < rows.size(); ++r) {
        const std::vector<Real> values = residual(rows[r], at, cell, column);
        double* line = &result_.largest[r % constraints_.count][first];
        for (std::size_t k = 0; k < values.size(); k += inner)
          line[k / inner] = std::max(line[k / inner], largest_finite(&values[k], inner));
      }
    }
  }

  ConstraintResiduals result() { return std::move(result_); }

 private:
  const std::vector<Real>& derivative(const Term& term, std::size_t cell, std::size_t column) {
    std::vector<Real>& known = derivatives_[{term.field, term.orders}];
    if (known.empty()) {
      const Layout& layout = expansion_.layout;
      std::vector<Real> store;
      const std::span<const Real> values =
          series_(read_numbers(part_.cells[cell].coefficients,
                               layout.offset(column * system_.form.copies, term.field),
                               layout.points(), store),
                  term.orders);
      known.assign(values.begin(), values.end());
    }
    return known;
  }

  void add_term(const Term& term, Sampler<Real>& at, const std::vector<Real>& values,
                std::vector<Real>& sum) {
    const Extents& extents = series_.extents();
    const std::size_t fastest = fastest_axis(extents);
    const Expr varying = term.mixed != one ? term.mixed : term.factors[fastest];
    const Array<Real>& along = at(varying);
    const std::size_t step = along.extents[fastest] > 1 ? 1 : 0;
    for_each_index(extents, fastest, [&](const Index& index, std::size_t offset) {
      Real weight = at(term.scale).values[0];
      for (std::size_t axis = 0; axis < fastest; ++axis) weight *= at(term.factors[axis]).at(index);
      const Real* line = &along.at(index);
      if (step == 0) weight *= *line;
      if constexpr (std::is_same_v<Real, double>) {
        add_scaled(extents[fastest], weight, step > 0 ? line : nullptr, &values[offset],
                   &sum[offset]);
      } else {
        for (std::size_t j = 0; j < extents[fastest]; ++j)
          sum[offset + j] += (step > 0 ? weight * line[j] : weight) * values[offset + j];
      }
    });
  }

  std::vector<Real> residual(const LinearRow& row, Sampler<Real>& at, std::size_t cell,
                             std::size_t column) {
    std::vector<Real> sum = at(row.source(column)).spread(series_.extents());
    const std::size_t unknown = system_.model->scalars.size();
    const std::size_t stored = unknown + system_.model->scalar_outputs.size();
    for (std::size_t s = 0; s < system_.form.scalars; ++s) {
      const std::size_t block = column * system_.form.copies + s / unknown;
      const auto scalar = read_number<Real>(part_.scalars, block * stored + s % unknown);
      const std::vector<Real> values = at(row.scalar_coefficients[s]).spread(series_.extents());
      for (std::size_t k = 0; k < sum.size(); ++k) sum[k] += scalar * values[k];
    }
    for (const Term& term : row.terms) add_term(term, at, derivative(term, cell, column), sum);
    return sum;
  }

  const System& system_;
  const Expansion& expansion_;
  const Part& part_;
  const Constraints& constraints_;
  /// The first, along which the residuals are kept.
  std::size_t axis_;
  Units<Real> units_;
  SeriesOnGrid<Real> series_;
  std::map<std::pair<std::size_t, Orders>, std::vector<Real>> derivatives_;
  ConstraintResiduals result_;
};

}  // namespace

ConstraintResiduals measure_constraints(const System& system, const Expansion& expansion,
                                        const Part& part, const Monitor& monitor) {
  if (system.model->count_rows(SPF_ROW_CONSTRAINT) == 0) return {};
  const auto measure = [&](auto monitoring) {
    for (std::size_t cell = 0; cell < part.cells.size(); ++cell) {
      monitor.poll();
      monitoring.add_cell(cell);
    }
    return monitoring.result();
  };
  const PrecisionScope scope(working_bits(expansion.precision.digits));
  const Constraints constraints = lower_constraints(system);
  return expansion.precision.digits > 16
             ? measure(Monitoring<Big>(system, expansion, part, constraints))
             : measure(Monitoring<double>(system, expansion, part, constraints));
}

}  // namespace spinfinity
