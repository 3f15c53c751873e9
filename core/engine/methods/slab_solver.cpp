#include "engine/methods/slab_solver.hpp"

#include <algorithm>

#include "engine/methods/guesses.hpp"
#include "engine/methods/newton.hpp"

namespace spinfinity {

namespace {

SolverPolicy policy_for(const System& system, const Request& request) {
  SolverPolicy policy = request.solver;
  policy.spare_bits = request.precision.spare_bits;
  policy.is_rough = system.is_nonlinear();
  return policy;
}

std::string reason_for(Outcome outcome) {
  return std::string("Newton's method finds no solution from the guess") +
         (outcome == Outcome::not_finite ? ", at which the equations are not finite"
          : outcome == Outcome::singular ? ", about which the equations are singular"
                                         : "");
}

}  // namespace

template <class Real>
SlabSolver<Real>::SlabSolver(const Job<Real>& job)
    : job_(job),
      layout_(job.grid.layout(job.system.form.fields)),
      slice_(job.system.model->time() != nullptr ? layout_.slice().size() : 0),
      stored_(job.system.model->scalars.size() + job.system.model->scalar_outputs.size()),
      first_implied_(job.expansion.implied.size()),
      solver_(job.system.model->solver, policy_for(job.system, job.request), job.resources,
              job.host_bytes, job.expansion.solver),
      scalars_(job.expansion.sets * job.system.form.components() * stored_) {
  const std::vector<double> zeros(job.expansion.sets);
  for (const ImpliedRow& implied : job.system.implied)
    job.expansion.implied.push_back({implied.row.origin, implied.complaint, zeros, zeros});
}

template <class Real>
std::size_t SlabSolver<Real>::place(std::size_t column, std::size_t index, std::size_t count,
                                    std::size_t first) const {
  return (column * job_.system.form.copies + index / count) * stored_ + first + index % count;
}

template <class Real>
void SlabSolver<Real>::add_responses(std::size_t column, const Real* responses, std::size_t size,
                                     Real* target) const {
  for (std::size_t s = 0; s < job_.system.form.scalars; ++s) {
    const Real& weight = scalars_[place(column, s, job_.system.model->scalars.size(), 0)];
    for (std::size_t k = 0; k < size; ++k) target[k] += weight * responses[s * size + k];
  }
}

template <class Real>
void SlabSolver<Real>::assemble(std::size_t slab, const std::vector<Real>& start,
                                std::optional<std::size_t> right_sides) {
  if (assembly_ && job_.system.repeats(slab)) return;
  SlabOperator<Real>& op =
      assembly_.emplace(job_.system, job_.grid, slab, job_.request.other_fit).op();
  if (job_.system.is_nonlinear()) return;
  // The last slab's start depends on the scalars, so that joins their columns.
  for (std::size_t s = 0; slab > 0 && s < op.layout.scalars; ++s) {
    std::vector<Real> effect(op.layout.size());
    assembly_->constant_part(&start[(job_.columns() + s) * slice_], std::nullopt, effect.data());
    for (std::size_t k = 0; k < effect.size(); ++k) op.scalar_columns[s][k] += effect[k];
  }
  solver_.use(op, right_sides.value_or(job_.columns() * job_.system.run_length(slab) +
                                       (measures_response_ ? 1 : 0)));
}

// So that many data sets reuse the same working memory.
template <class Real>
void SlabSolver<Real>::solve_in_batches(std::size_t count,
                                        const std::function<void(std::size_t, Real*)>& fill,
                                        const Take& take) {
  const SlabOperator<Real>& op = assembly_->op();
  const std::size_t size = op.layout.size();
  const unsigned threads = job_.resources.threads;
  const std::size_t batch = std::min<std::size_t>(count, threads > 1 ? 32 * threads : 8);
  vectors_.resize(batch * size);
  for (std::size_t first = 0; first < count; first += batch) {
    job_.resources.monitor.poll();
    const std::size_t taken = std::min(batch, count - first);
    const auto fill_all = [&] {
      for (std::size_t k = 0; k < taken; ++k) fill(first + k, &vectors_[k * size]);
      for (std::size_t k = 0; k < taken * size; ++k) vectors_[k] = -vectors_[k];
    };
    if (job_.request.plan_only) return fill_all();
    solver_.solve(op, vectors_.data(), taken, fill_all);
    for (std::size_t k = 0; k < taken; ++k) take(first + k, &vectors_[k * size]);
  }
}

template <class Real>
void SlabSolver<Real>::solve_by_newton(std::size_t slab, std::size_t column,
                                       std::span<const Real> start, const Take& take) {
  Newton<Real> newton(*assembly_, solver_, start, column, job_.request.solver.enough,
                      job_.resources.monitor);
  Outcome best = Outcome::not_finite;
  for (const Guess guess : guesses_for(job_, slab, column)) {
    std::vector<Real> x = unknowns_for(guess, job_, slab, column, start);
    if (job_.request.plan_only) return static_cast<void>(newton.jacobian(x));
    best = std::max(best, newton.solve(x));
    if (best != Outcome::converged) continue;
    require_in_range(largest(x));
    job_.expansion.newton.add({newton.corrections.size(), newton.corrections});
    // Even if the guess was the solution, the summary names a solver.
    if (job_.expansion.solver.unknowns == 0) newton.jacobian(x);
    if (measures_response_ && column == 0) job_.expansion.response = response(newton.jacobian(x));
    return take(column, x.data());
  }
  if (best == Outcome::stalled) throw IllConditioned(reason_for(best));
  const bool may_shorten = slice_ > 0 && job_.system.form.scalars == 0;
  throw Diverged(reason_for(best), may_shorten ? std::optional(slab) : std::nullopt);
}

template <class Real>
void SlabSolver<Real>::read_scalars(std::vector<Functional<Real>>& outputs, std::size_t column,
                                    std::vector<Real>& start, const Real* unknowns) {
  const Model& model = *job_.system.model;
  for (std::size_t s = 0; s < job_.system.form.scalars; ++s)
    scalars_[place(column, s, model.scalars.size(), 0)] = unknowns[layout_.scalar(s)];
  Real* own = start.data() + column * slice_;
  add_responses(column, start.data() + job_.columns() * slice_, slice_, own);
  for (std::size_t k = 0; k < outputs.size(); ++k) {
    scalars_[place(column, k, model.scalar_outputs.size(), model.scalars.size())] =
        outputs[k].values({own, unknowns}, column)[0];
  }
}

template <class Real>
void SlabSolver<Real>::check_implied(std::vector<Functional<Real>>& rows, std::size_t column,
                                     const Real* start, const Real* unknowns) {
  for (std::size_t k = 0; k < rows.size(); ++k) {
    ImpliedResidual& worst = job_.expansion.implied[first_implied_ + k];
    const std::size_t set = column / job_.system.form.columns_per_set;
    const std::vector<Real> values = rows[k].values({start, unknowns}, column);
    const std::vector<double> norms = rows[k].norms();
    for (std::size_t r = 0; r < values.size(); ++r) {
      const double residual = magnitude(values[r]);
      if (!(residual > 0)) continue;
      worst.residuals[set] = std::max(worst.residuals[set], residual);
      worst.sizes[set] = std::max(worst.sizes[set], residual / norms[r]);
    }
  }
}

// The source vanishes toward each cell's faces, where the equations may degenerate. It is lopsided,
// so that no symmetry hides a null vector from it.
template <class Real>
double SlabSolver<Real>::response(const SlabOperator<Real>& op) {
  std::vector<Real> vector(op.layout.size());
  solver_.solve(op, vector.data(), 1, [&] {
    std::fill(vector.begin(), vector.end(), Real(0));
    for (std::size_t line = 0; line < layout_.blocks * layout_.fields; ++line) {
      const typename Grid<Real>::Cell cell = job_.grid.cell(line / layout_.fields);
      for_each_index(layout_.extents, [&](const Index& index, std::size_t offset) {
        double value = 1.5 + std::sin(static_cast<double>(line * line));
        for (const Axis& axis : job_.system.model->axes) {
          const auto unit = static_cast<double>(cell[axis.index]->nodes[index[axis.index]]);
          const double window = unit * unit * (1 - unit) * (1 - unit);
          value *= 256 * window * window * (0.3 + unit);
        }
        vector[line * layout_.points() + offset] = value;
      });
    }
  });
  return largest(vector);
}

template <class Real>
void SlabSolver<Real>::solve(std::size_t slab, std::vector<Real>& start, const Take& take) {
  const System& system = job_.system;
  const bool last = slab + 1 == system.mesh.slabs.size();
  assemble(slab, start);
  const SlabOperator<Real>& op = assembly_->op();
  std::vector<Functional<Real>> outputs;
  std::vector<Functional<Real>> implied;
  for (std::size_t k = 0; last && k < system.scalar_outputs.size(); ++k)
    outputs.push_back(assembly_->number(slab, system.scalar_outputs[k]));
  for (const ImpliedRow& row : system.implied)
    implied.push_back(assembly_->on_face(slab, row.row, row.axis));

  const std::size_t columns = job_.columns();
  const Take finish = [&](std::size_t c, const Real* unknowns) {
    if (last) read_scalars(outputs, c, start, unknowns);
    check_implied(implied, c, start.data() + c * slice_, unknowns);
    take(c, unknowns);
  };
  if (system.is_nonlinear()) {
    for (std::size_t c = 0; c < columns; ++c)
      solve_by_newton(slab, c, std::span(start).subspan(c * slice_, slice_), finish);
    return;
  }
  solve_in_batches(
      columns + (last ? 0 : system.form.scalars),
      [&](std::size_t c, Real* vector) {
        assembly_->constant_part(start.data() + c * slice_, c < columns ? Column(c) : std::nullopt,
                                 vector);
        for (std::size_t k = 0; c >= columns && k < op.layout.size(); ++k)
          vector[k] += op.scalar_columns[c - columns][k];
      },
      finish);
  if (measures_response_ && !job_.request.plan_only) job_.expansion.response = response(op);
}

template <class Real>
void SlabSolver<Real>::solve_for_units(std::size_t slab, const Take& take) {
  std::vector<Real> state(slice_);
  assemble(slab, state, slice_ + job_.columns());
  solve_in_batches(
      slice_ + job_.columns(),
      [&](std::size_t k, Real* vector) {
        if (k >= slice_) return assembly_->constant_part(state.data(), k - slice_, vector);
        state[k] = 1;
        assembly_->constant_part(state.data(), std::nullopt, vector);
        state[k] = 0;
      },
      take);
}

#define INSTANTIATE(Real) template class SlabSolver<Real>;
SPINFINITY_EACH_REAL(INSTANTIATE)

}  // namespace spinfinity
