#include "engine/methods/march.hpp"

#include <algorithm>

#include "engine/methods/boundary_value.hpp"

namespace spinfinity {

template <class Real>
March<Real>::March(const Job<Real>& job)
    : job_(job),
      layout_(job.grid.layout(job.system.form.fields)),
      slice_(layout_.slice()),
      solver_(job),
      state_((job.columns() + job.system.form.scalars) * slice_.size()),
      to_end_(job.grid.along(time_axis).weights(0, {Real(1)})),
      work_(job.expansion.layout.points()) {}

template <class Real>
void March<Real>::solve(const Job<Real>& job) {
  March march(job);
  march.set_initial_values();
  const std::size_t slabs = job.system.mesh.slabs.size();
  const std::size_t scalars = job.system.form.scalars;
  for (std::size_t slab = 0; slab < slabs; ++slab) {
    const bool last = slab + 1 == slabs;
    if (slabs > 1)
      job.resources.monitor.report("slabs", static_cast<double>(slab) / static_cast<double>(slabs));
    for (std::size_t domain = 0; domain < march.layout_.blocks; ++domain) {
      march.cells_.emplace_back().reserve((job.columns() + scalars) * march.layout_.fields *
                                          march.work_.size());
    }
    march.solver_.solve(slab, march.state_, [&](std::size_t column, const Real* change) {
      march.advance(column, change, last);
    });
    if (job.request.plan_only) return;
    if (scalars == 0 || last) march.hand_over();
  }
  job.expansion.scalars = job.stored(march.solver_.scalars());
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
const Real* March<Real>::extrapolate_to_start(const Real* change, Real* start) {
  const std::size_t width = slice_.points();
  if (to_start_.empty())
    to_start_ = Interpolation<Real>(job_.grid.along(time_axis).nodes).to({Real(0)});
  multiply(1, width, to_start_.columns, to_start_.values.data(), change, work_.data());
  moved_.assign(change, change + layout_.points());
  for (std::size_t k = 0; k < moved_.size(); ++k) moved_[k] -= work_[k % width];
  for (std::size_t j = 0; j < width; ++j) start[j] += work_[j];
  return moved_.data();
}

template <class Real>
void March<Real>::advance(std::size_t column, const Real* change, bool last) {
  const Model& model = *job_.system.model;
  const Extents& terms = job_.expansion.layout.extents;
  const std::size_t width = slice_.points();
  for (std::size_t domain = 0; domain < layout_.blocks; ++domain) {
    const typename Grid<Real>::Cell lines = job_.grid.cell(domain);
    typename TensorProduct<Real>::Maps in_space{};
    for (const Axis& axis : model.space()) in_space[axis.index] = &lines[axis.index]->to_chebyshev;
    std::vector<Real>& coefficients = cells_[cells_.size() - layout_.blocks + domain];
    for (std::size_t f = 0; f < layout_.fields; ++f) {
      Real* state = &state_[column * slice_.size() + slice_.offset(domain, f)];
      const Real* own = change + layout_.offset(domain, f);
      if (model.fields[f % model.fields.size()].initial.empty())
        own = extrapolate_to_start(own, state);
      lines[time_axis]->to_chebyshev.apply(time_axis, layout_.extents, own, work_.data());
      for (std::size_t j = 0; j < width; ++j) work_[j] += state[j];
      const Real* series = product_(in_space, terms, work_.data());
      coefficients.insert(coefficients.end(), series, series + work_.size());
      if (last) continue;
      multiply(1, width, to_end_.columns, to_end_.values.data(), own, work_.data());
      for (std::size_t j = 0; j < width; ++j) state[j] += work_[j];
    }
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
