#include "engine/solver/march.hpp"

#include <algorithm>

#include "engine/operator/assembly.hpp"
#include "engine/solver/slab_solver.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

template <class Real>
Numbers as_numbers(std::vector<Real> values) {
  if constexpr (std::is_same_v<Real, double>) return {std::move(values)};
  Numbers numbers{convert_all<double>(values)};
  if constexpr (is_big<Real>) numbers.precise = std::move(values);
  return numbers;
}

template <class Real>
Axis<Real> make_axis(const Problem& problem, const std::optional<Direction>& direction, int n,
                     bool anchored) {
  if (!direction) return {};
  return {basis_nodes<Real>(problem.graph, *direction->basis.plugin, direction->basis_formulas, n),
          anchored};
}

// A model of what the engine holds beside the solver.
template <class Real>
double host_bytes(const System& system, const Attempt& attempt, std::size_t columns) {
  const double down = attempt.n[0] + 2;
  const double across = attempt.n[1] + 1;
  const double unknowns = static_cast<double>(system.fields) * down * across;
  const auto bits = static_cast<double>(precision_bits<Real>());
  const double each = is_big<Real> ? 64 + bits / 8 : sizeof(Real);
  const double working =
      unknowns * (6 + 3 * static_cast<double>(std::min<std::size_t>(columns, 32))) +
      6 * (down * down + across * across);
  const double slices = is_big<Real> ? bits / 2 * (down * down + across * across) : 0;
  const auto kept = static_cast<double>(columns * (attempt.take_slab ? 1 : system.slabs.size()));
  return each * working + (is_big<Real> ? each : sizeof(double)) * unknowns * kept + slices;
}

// Where no scalar is known yet, each rides along as one more column: the response to that scalar
// being 1, with no data and no source. The last slab fixes the scalars, and the responses are
// added.
template <class Real>
class March {
 public:
  March(const System& system, const Attempt& attempt, const Resources& resources, Axis<Real>& time,
        Axis<Real>& space, Solved& solved)
      : system_(system),
        attempt_(attempt),
        resources_(resources),
        time_(time),
        space_(space),
        solved_(solved),
        columns_(std::min(system.problem->sets, attempt.most_sets) * system.columns_per_set),
        slice_(system.fields * space.points()),
        solver_(system.problem->solver, attempt, resources,
                host_bytes<Real>(system, attempt, columns_), solved) {}

  void run() {
    start_values();
    for (const Slab& slab : system_.slabs) {
      if (system_.slabs.size() > 1) {
        resources_.monitor.report("slabs", static_cast<double>(&slab - system_.slabs.data()) /
                                               static_cast<double>(system_.slabs.size()));
      }
      solve_slab(slab);
      if (attempt_.plan_only) return;
      if (system_.scalars == 0 || &slab == &system_.slabs.back()) hand_over();
    }
    solved_.scalars = as_numbers(scalars_);
  }

 private:
  // Slabs wait here only while the scalars that they depend on are unknown.
  void hand_over() {
    const std::size_t size = system_.fields * time_.all_nodes().size() * space_.points();
    for (std::vector<Real>& coefficients : slabs_) {
      for (std::size_t c = 0; &coefficients != &slabs_.back() && c < columns_; ++c) {
        add_responses(c, &coefficients[columns_ * size], size, &coefficients[c * size]);
      }
      if (system_.problem->is_initial) continue;
      coefficients.resize(columns_ * size);
      Numbers numbers = as_numbers(std::move(coefficients));
      if (attempt_.take_slab) {
        attempt_.take_slab(solved_, numbers);
      } else {
        solved_.slabs.push_back(std::move(numbers));
      }
    }
    slabs_.clear();
  }

  [[nodiscard]] std::size_t scalar_count() const {
    return system_.problem->scalars.size() + system_.problem->scalar_outputs.size();
  }

  // The scalar of a column's real system that is entry `index` of `count` for each component.
  Real& scalar(std::size_t column, std::size_t index, std::size_t count, std::size_t offset) {
    const std::size_t component =
        column * (system_.components() / system_.columns_per_set) + index / count;
    return scalars_[component * scalar_count() + offset + index % count];
  }

  void add_responses(std::size_t column, const Real* responses, std::size_t size, Real* target) {
    for (std::size_t s = 0; s < system_.scalars; ++s) {
      const Real& weight = scalar(column, s, system_.problem->scalars.size(), 0);
      for (std::size_t k = 0; k < size; ++k) target[k] += weight * responses[s * size + k];
    }
  }

  // What an initial problem solved for, on the nodes.
  Matrix<Real> given(const Symbol& symbol, const March& child) {
    const std::size_t component =
        symbol.set * child.system_.components() + (symbol.component == Symbol::imaginary ? 1 : 0);
    if (symbol.kind == Symbol::solved_scalar) {
      return Matrix<Real>::single(child.scalars_[component * child.scalar_count() + symbol.index]);
    }
    if (symbol.time_order > 0) return Matrix<Real>::single(0);
    const Real* first =
        &child.state_[(component * child.system_.problem->fields.size() + symbol.index) *
                      space_.points()];
    Matrix<Real> values = Matrix<Real>::row({first, first + space_.points()});
    if (symbol.space_order == 0) return values;
    const std::size_t index = space_.matrix(symbol.space_order);
    return values * space_.matrices()[index].transposed;
  }

  void start_values() {
    state_.resize((columns_ + system_.scalars) * slice_);
    scalars_.resize(columns_ / system_.columns_per_set * system_.components() * scalar_count());
    if (!time_.present()) return;
    Axis<Real> no_time;
    Solved ignored;
    Attempt on_slice = attempt_;
    on_slice.n[0] = 0;
    std::vector<std::unique_ptr<March>> children;
    for (const System& child : system_.initial_systems) {
      children.push_back(
          child.problem != nullptr
              ? std::make_unique<March>(child, on_slice, resources_, no_time, space_, ignored)
              : nullptr);
      if (children.back()) children.back()->run();
    }
    solved_.solvers = ignored.solvers;
    solved_.record.noise = ignored.record.noise;
    Sampler<Real> slice(system_, system_.slabs.front(), {Real(0)}, space_.nodes(),
                        attempt_.is_reference, [&](const Symbol& symbol) {
                          if (!children[symbol.owner])
                            throw ExpressionError("initial data cannot come from a part");
                          return given(symbol, *children[symbol.owner]);
                        });
    for (std::size_t k = 0; k < columns_ * system_.fields; ++k) {
      const Matrix<Real>& values =
          slice.finite(system_.initial[k / system_.fields][k % system_.fields],
                       system_.problem->equation.options.origin);
      for (std::size_t j = 0; j < space_.points(); ++j)
        state_[k * space_.points() + j] = values.broadcast(0, j);
    }
  }

  // The last slab's start depends on the scalars, so that joins their columns.
  void add_responses_to_border(Assembly<Real>& assembly) {
    Operator<Real>& op = assembly.op();
    const std::size_t on_grid = op.fields * op.points();
    std::vector<Real> effect(op.unknowns());
    for (std::size_t s = 0; s < op.scalars; ++s) {
      assembly.constant_part(&state_[(columns_ + s) * slice_], std::nullopt, effect.data());
      for (std::size_t k = 0; k < on_grid; ++k) op.scalar_columns[s * on_grid + k] += effect[k];
      for (std::size_t r = 0; r < op.scalars; ++r)
        op.scalar_rows[r * op.unknowns() + on_grid + s] += effect[on_grid + r];
    }
  }

  void solve_slab(const Slab& slab) {
    const bool last = &slab == &system_.slabs.back();
    Assembly<Real> assembly(system_, slab, time_, space_, attempt_.is_reference);
    if (last && !slabs_.empty()) add_responses_to_border(assembly);
    const Operator<Real>& op = assembly.op();
    const std::size_t size = op.unknowns();
    solver_.use(std::make_unique<ExportedOperator>(op, time_, space_, resources_.threads,
                                                   resources_.monitor));
    std::vector<Functional<Real>> outputs;
    for (std::size_t k = 0; last && k < system_.scalar_outputs.size(); ++k) {
      outputs.push_back(assembly.functional(system_.scalar_outputs[k]));
    }

    // In batches, so that many data sets reuse the same working memory.
    const std::size_t count = columns_ + (last ? 0 : system_.scalars);
    const std::size_t batch =
        std::min<std::size_t>(count, resources_.threads > 1 ? 32 * resources_.threads : 8);
    std::vector<Real> vectors(batch * size);
    slabs_.emplace_back().reserve(count * system_.fields * time_.all_nodes().size() *
                                  space_.points());
    for (std::size_t first = 0; first < count; first += batch) {
      resources_.monitor.poll();
      const std::size_t taken = std::min(batch, count - first);
      const auto fill = [&] {
        for (std::size_t c = 0; c < taken; ++c) right_side(assembly, first + c, &vectors[c * size]);
      };
      if (attempt_.plan_only) return fill();
      solver_.solve(op, vectors.data(), taken, fill);
      for (std::size_t c = 0; c < taken; ++c) {
        if (last) read_scalars(first + c, &vectors[c * size], size, outputs);
        advance(first + c, &vectors[c * size], last);
      }
    }
  }

  void right_side(Assembly<Real>& assembly, std::size_t column, Real* vector) {
    const Operator<Real>& op = assembly.op();
    const bool response = column >= columns_;
    assembly.constant_part(&state_[column * slice_],
                           response ? std::nullopt : std::optional(column), vector);
    for (std::size_t k = 0; response && k < op.unknowns(); ++k)
      vector[k] += op.scalar_columns[(column - columns_) * op.unknowns() + k];
    for (std::size_t k = 0; k < op.unknowns(); ++k) vector[k] = -vector[k];
  }

  void read_scalars(std::size_t column, const Real* unknowns, std::size_t size,
                    const std::vector<Functional<Real>>& outputs) {
    const Problem& problem = *system_.problem;
    for (std::size_t s = 0; s < system_.scalars; ++s) {
      scalar(column, s, problem.scalars.size(), 0) = unknowns[size - system_.scalars + s];
    }
    Real* start = &state_[column * slice_];
    add_responses(column, state_.data() + columns_ * slice_, slice_, start);
    for (std::size_t r = 0; r < outputs.size(); ++r) {
      Real value = outputs[r].known_part(start, column);
      for (std::size_t k = 0; k < size; ++k) value += outputs[r].of_unknowns[k] * unknowns[k];
      scalar(column, r, problem.scalar_outputs.size(), problem.scalars.size()) = std::move(value);
    }
  }

  // Appends a column's coefficients, and moves its state to the end of the slab.
  void advance(std::size_t column, const Real* change, bool last) {
    const std::size_t width = space_.points();
    const std::size_t height = time_.points();
    const std::size_t degrees = time_.all_nodes().size();
    if (to_space_series_.empty()) {
      to_space_series_ = space_.to_chebyshev().transposed();
      to_end_ = time_.at_edge(0, SPF_END);
      work_.resize(degrees * width);
    }
    for (std::size_t f = 0; f < system_.fields; ++f, change += height * width) {
      Real* state = &state_[column * slice_ + f * width];
      if (!system_.problem->is_initial) {
        multiply(degrees, width, height, time_.to_chebyshev().values.data(), change, work_.data());
        for (std::size_t j = 0; j < width; ++j) work_[j] += state[j];
        std::vector<Real>& coefficients = slabs_.back();
        coefficients.resize(coefficients.size() + work_.size());
        multiply(degrees, width, width, work_.data(), to_space_series_.values.data(),
                 &coefficients[coefficients.size() - work_.size()]);
        if (last) continue;
      }
      multiply(1, width, height, to_end_.data(), change, work_.data());
      for (std::size_t j = 0; j < width; ++j) state[j] += work_[j];
    }
  }

  const System& system_;
  const Attempt& attempt_;
  const Resources& resources_;
  Axis<Real>& time_;
  Axis<Real>& space_;
  Solved& solved_;
  std::size_t columns_, slice_;
  SlabSolver solver_;
  /// [column][field][space node], at the start of the slab; with no time, the solution.
  std::vector<Real> state_;
  std::vector<Real> scalars_;
  std::vector<std::vector<Real>> slabs_;
  Matrix<Real> to_space_series_;
  std::vector<Real> to_end_, work_;
};

template <class Real>
Solved march_in(const System& system, const Attempt& attempt, const Resources& resources) {
  const Problem& problem = *system.problem;
  Solved solved{attempt.n, attempt.precision, std::min(problem.sets, attempt.most_sets)};
  require_memory(host_bytes<Real>(system, attempt, solved.sets * system.columns_per_set),
                 "this grid", "lower the resolution, the digits or the number of slabs");
  Axis<Real> time = make_axis<Real>(problem, problem.time, attempt.n[0], true);
  Axis<Real> space = make_axis<Real>(problem, problem.space, attempt.n[1], false);
  solved.nodes = {convert_all<double>(time.all_nodes()), convert_all<double>(space.all_nodes())};
  March<Real>(system, attempt, resources, time, space, solved).run();
  return solved;
}

}  // namespace

double Precision::round_off() const {
  if (digits > 16) return std::ldexp(1.0, 14 - static_cast<int>(working_bits(digits)));
  return extended ? epsilon<long double>() : epsilon<double>();
}

Solved march(const System& system, const Attempt& attempt, const Resources& resources) {
  resources.monitor.poll();
  const PrecisionScope scope(working_bits(attempt.precision.digits));
  if (attempt.precision.digits > 16) return march_in<Big>(system, attempt, resources);
  return attempt.precision.extended ? march_in<long double>(system, attempt, resources)
                                    : march_in<double>(system, attempt, resources);
}

}  // namespace spinfinity
