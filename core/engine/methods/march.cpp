#include "engine/methods/march.hpp"

#include <algorithm>

#include "engine/methods/approximation.hpp"
#include "engine/methods/boundary_value.hpp"
#include "engine/methods/propagator.hpp"

namespace spinfinity {
namespace {

// Enough for a matrix product to be quick, and few enough for its result to stay in the cache.
constexpr std::size_t rows_at_once = 24;

}  // namespace

template <class Real>
March<Real>::March(const Job<Real>& job)
    : job_(job),
      layout_(job.grid.layout(job.system.form.fields)),
      slice_(layout_.slice()),
      solver_(job),
      state_((job.columns() + job.system.form.scalars) * slice_.size()),
      work_(job.expansion.layout.points()) {
  const Model& model = *job.system.model;
  Collocation<Real>& time = job.grid.along(time_axis);
  from_data_ = {time.weights(0, {Real(1)}), time.to_chebyshev};
  for (std::size_t f = 0; f < layout_.fields; ++f) {
    const bool has_data = !model.fields[f % model.fields.size()].initial.empty();
    in_time_.push_back(has_data ? &from_data_ : &free_);
    if (has_data || !free_.to_end.empty()) continue;
    // A field with no data is the polynomial through the nodes alone.
    const Interpolation<Real> through_nodes(time.nodes);
    free_.to_end = through_nodes.to({Real(1)});
    free_.to_series.matrix = through_nodes.to_chebyshev();
    Matrix<Real>& series = free_.to_series.matrix;
    series.values.resize(++series.rows * series.columns);
  }
}

template <class Real>
void March<Real>::solve(const Job<Real>& job) {
  March march(job);
  march.set_initial_values();
  if (job.request.perturbs_the_start) march.add_earlier_state();
  for (std::size_t slab = 0; slab < job.system.mesh.slabs.size();) {
    if (const std::size_t count = march.slabs_to_propagate(slab); count > 0) {
      march.propagate(slab, count);
      slab += count;
    } else {
      march.solve_slab(slab++);
    }
    if (job.request.plan_only) return;
  }
  job.expansion.scalars = job.stored(march.solver_.scalars());
}

template <class Real>
void March<Real>::go_back(const std::vector<Real>& state) {
  state_ = state;
  cells_.clear();
}

template <class Real>
void March<Real>::add_earlier_state() {
  for (std::size_t domain = 0; domain < slice_.blocks; ++domain) {
    Units<double> units = job_.expansion.nodes_of(job_.system.mesh, domain);
    units[time_axis] = {0};
    const std::vector<double> values = job_.request.start->in_cell(job_.system, 0, domain, units);
    for (std::size_t k = 0; k < values.size(); ++k) state_[slice_.offset(domain) + k] += values[k];
  }
}

template <class Real>
void March<Real>::begin_slab(std::size_t slab) {
  const std::size_t slabs = job_.system.mesh.slabs.size();
  if (slabs > 1)
    job_.resources.monitor.report("slabs", static_cast<double>(slab) / static_cast<double>(slabs));
  for (std::size_t domain = 0; domain < layout_.blocks; ++domain) {
    cells_.emplace_back().reserve((job_.columns() + job_.system.form.scalars) * layout_.fields *
                                  work_.size());
  }
}

template <class Real>
void March<Real>::solve_slab(std::size_t slab) {
  const bool last = slab + 1 == job_.system.mesh.slabs.size();
  begin_slab(slab);
  solver_.solve(slab, state_, [&](std::size_t column, const Real* change) {
    Real* state = &state_[column * slice_.size()];
    expand(state, change);
    if (!last) add_end(change, state);
  });
  if (!job_.request.plan_only && (job_.system.form.scalars == 0 || last)) hand_over();
}

template <class Real>
std::size_t March<Real>::slabs_to_propagate(std::size_t slab) const {
  const System& system = job_.system;
  if (job_.request.plan_only || !system.implied.empty() || system.repeats(slab)) return 0;
  // Scalars are read from the last slab as it is solved.
  std::size_t count = system.run_length(slab);
  if (slab + count == system.mesh.slabs.size() && !system.scalar_outputs.empty()) --count;
  const std::size_t solves = count * job_.columns();
  return count > 2 && Propagator<Real>::pays(solves, slice_.size(), layout_.size()) ? count : 0;
}

template <class Real>
void March<Real>::propagate(std::size_t first, std::size_t count) {
  const std::size_t columns = job_.columns();
  Propagator<Real> map(slice_.size(), layout_.size(), columns);
  solver_.solve_for_units(first, [&](std::size_t row, const Real* change) {
    std::copy_n(change, layout_.size(), map.change_of(row));
    add_end(change, map.end_of(row));
  });
  const std::size_t at_once = std::max<std::size_t>(rows_at_once / columns, 1);
  for (std::size_t done = 0; done < count; done += at_once) {
    const std::size_t slabs = std::min(at_once, count - done);
    map.run(slabs, state_.data());
    require_in_range(largest(state_));
    for (std::size_t slab = 0; slab < slabs; ++slab) {
      begin_slab(first + done + slab);
      for (std::size_t c = 0; c < columns; ++c) expand(map.start(slab, c), map.change(slab, c));
      hand_over();
    }
  }
}

template <class Real>
void March<Real>::set_initial_values() {
  const System& system = job_.system;
  const Grid<Real> in_space = job_.grid.slice();
  Expansion of_children{.sets = job_.expansion.sets};
  std::vector<std::unique_ptr<BoundaryValue<Real>>> children;
  for (const System& child : system.initial_systems) {
    children.push_back(child.model == nullptr ? nullptr
                                              : std::make_unique<BoundaryValue<Real>>(Job<Real>{
                                                    child, in_space, job_.request, job_.resources,
                                                    job_.host_bytes, of_children}));
  }
  Expansion& expansion = job_.expansion;
  expansion.solver.plugins = of_children.solver.plugins;
  expansion.newton = of_children.newton;
  expansion.solver.record.noise = of_children.solver.record.noise;
  expansion.implied.insert(expansion.implied.end(), of_children.implied.begin(),
                           of_children.implied.end());

  for (std::size_t domain = 0; domain < slice_.blocks; ++domain) {
    Units<Real> units = in_space.nodes(domain);
    units[time_axis] = {Real(0)};
    Sampler<Real> sampler(system.cell(0, domain), std::move(units), job_.request.other_fit,
                          [&](const Symbol& symbol) {
                            if (!children[symbol.owner])
                              throw ExpressionError("initial data cannot come from a part");
                            return children[symbol.owner]->on_nodes(symbol, domain);
                          });
    for (std::size_t column = 0; column < job_.columns(); ++column) {
      for (std::size_t f = 0; f < slice_.fields; ++f) {
        std::vector<Real> values =
            sampler.finite(system.domains[domain].initial[column][f], system.model->origin())
                .spread(slice_.extents);
        std::move(values.begin(), values.end(),
                  &state_[column * slice_.size() + slice_.offset(domain, f)]);
      }
    }
  }
}

template <class Real>
void March<Real>::expand(const Real* start, const Real* change) {
  for (std::size_t domain = 0; domain < layout_.blocks; ++domain) {
    const typename Grid<Real>::Cell lines = job_.grid.cell(domain);
    typename TensorProduct<Real>::Maps in_space{};
    for (const Axis& axis : job_.system.model->space())
      in_space[axis.index] = &lines[axis.index]->to_chebyshev;
    std::vector<Real>& coefficients = cells_[cells_.size() - layout_.blocks + domain];
    for (std::size_t f = 0; f < layout_.fields; ++f) {
      in_time_[f]->to_series.apply(time_axis, layout_.extents, change + layout_.offset(domain, f),
                                   work_.data());
      const Real* constant = start + slice_.offset(domain, f);
      for (std::size_t j = 0; j < slice_.points(); ++j) work_[j] += constant[j];
      const Real* series = product_(in_space, job_.expansion.layout.extents, work_.data());
      coefficients.insert(coefficients.end(), series, series + work_.size());
    }
  }
}

template <class Real>
void March<Real>::add_end(const Real* change, Real* slice) {
  const std::size_t width = slice_.points();
  for (std::size_t line = 0; line < layout_.blocks * layout_.fields; ++line) {
    const Matrix<Real>& to_end = in_time_[line % layout_.fields]->to_end;
    multiply(1, width, to_end.columns, to_end.values.data(), change + line * layout_.points(),
             work_.data());
    for (std::size_t j = 0; j < width; ++j) slice[line * width + j] += work_[j];
  }
}

// Cells wait here only while the scalars that they depend on are unknown.
template <class Real>
void March<Real>::hand_over() {
  const std::size_t size = layout_.fields * work_.size();
  const std::size_t own = job_.columns() * size;
  for (std::vector<Real>& coefficients : cells_) {
    for (std::size_t c = 0; coefficients.size() > own && c < job_.columns(); ++c)
      solver_.add_responses(c, &coefficients[own], size, &coefficients[c * size]);
    coefficients.resize(own);
    job_.add_cell(std::move(coefficients));
  }
  cells_.clear();
}

#define INSTANTIATE(Real) template class March<Real>;
SPINFINITY_EACH_REAL(INSTANTIATE)

}  // namespace spinfinity
