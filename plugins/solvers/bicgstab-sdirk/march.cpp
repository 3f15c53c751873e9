#include "solvers/bicgstab-sdirk/march.hpp"

#include <array>

#include "solvers/shared/threads.hpp"

namespace spinfinity::solvers {
namespace {

// The Butcher tableau. Its last row is also its weights, so the last stage is the step's result.
constexpr double gamma = 0.43586652150845899941601945119356;
constexpr std::array<double, March::stages_per_step> stage_times{gamma, (1 + gamma) / 2, 1};
constexpr double a21 = (1 - gamma) / 2;
constexpr double a31 = -(6 * gamma * gamma - 16 * gamma + 1) / 4;
constexpr double a32 = (6 * gamma * gamma - 20 * gamma + 5) / 4;

double step_length(const spf_axis& time, std::size_t step) {
  return time.nodes[step] - (step > 0 ? time.nodes[step - 1] : 0);
}

std::vector<double> barycentric_weights(const spf_axis& time) {
  // The products leave the range of a double on a fine grid, so they are sums of logarithms.
  std::vector<double> weights(time.points);
  for (std::size_t i = 0; i < time.points; ++i) {
    double logarithm = 0;
    for (std::size_t j = 0; j < time.points; ++j) {
      if (j != i) logarithm -= std::log(4 * std::abs(time.nodes[i] - time.nodes[j]));
    }
    weights[i] = (i % 2 == 0 ? 1 : -1) * std::exp(logarithm);
  }
  return weights;
}

std::vector<double> stage_interpolation(const spf_axis& time) {
  const std::size_t n = time.points;
  const std::vector<double> weights = barycentric_weights(time);
  std::vector<double> matrix(March::stages_per_step * n * n);
  double* row = matrix.data();
  for (std::size_t step = 0; step < n; ++step) {
    for (const double fraction : {stage_times[0], stage_times[1]}) {
      const double t = time.nodes[step] - (1 - fraction) * step_length(time, step);
      double total = 0;
      for (std::size_t j = 0; j < n; ++j) total += row[j] = weights[j] / (t - time.nodes[j]);
      for (std::size_t j = 0; j < n; ++j) row[j] /= total;
      row += n;
    }
    row[step] = 1;
    row += n;
  }
  return matrix;
}

// At the last node. With `spread`, each time derivative also stands for those of the other fields.
bool is_regular(const Grid& grid, const std::vector<GridTerm>& terms, bool spread) try {
  const std::size_t m = grid.places;
  const std::size_t fields = grid.slice() / m;
  DenseLu lu(grid.slice());
  for (const GridTerm& term : terms) {
    const bool is_rate = term.in_time != nullptr;
    for (std::size_t shift = 0; shift < (is_rate && spread ? fields : 1); ++shift) {
      const Rows<double> block = lu.matrix().from(term.row * m, (term.field + shift) % fields * m);
      const double weight = is_rate ? (2 + irregular(term.field * fields + shift)) * grid.times : 1;
      const double* coefficient = &term.coefficient[term.coefficient.size() - m];
      for (std::size_t i = 0; i < m; ++i)
        term.in_space.add_row(i, weight * coefficient[i], block[i]);
    }
  }
  lu.factor_checked();
  return true;
} catch (const std::exception&) {
  return false;
}

// The rows at the last node are independent, though they do not fix the fields there.
bool only_the_stage_is_singular(const Grid& grid, const std::vector<GridTerm>& terms) {
  return grid.time->nodes[grid.times - 1] == 1 && !is_regular(grid, terms, false) &&
         is_regular(grid, terms, true);
}

}  // namespace

March::March(const sdk::Operator& op, const Grid& grid)
    : op_(op),
      grid_(grid),
      stage_count_(stage_count(grid)),
      interpolation_(grid.time != nullptr ? stage_interpolation(*grid.time)
                                          : std::vector<double>{1}) {
  std::vector<GridTerm> terms = grid.terms(op);
  for (GridTerm& term : terms) {
    std::vector<double> at_stages(stage_count_ * grid.places);
    interpolate(term.coefficient.data(), at_stages.data(), grid.places);
    term.coefficient = std::move(at_stages);
  }
  // Where the equations lose rank at the end of time, a scalar's condition or the earlier nodes may
  // still fix the fields. The march knows neither, so its last stage then looks a little earlier.
  const bool looks_earlier =
      stage_count_ > 1 && (op->scalar_count > 0 || only_the_stage_is_singular(grid, terms));
  for (GridTerm& term : terms) {
    const auto last = term.coefficient.end() - grid.places;
    if (looks_earlier) std::copy(last - grid.places, last, last);
    if (term.in_time == nullptr) continue;
    for (std::size_t i = 0; i < term.coefficient.size(); ++i) {
      term.coefficient[i] /= gamma * step_length(*grid.time, i / (grid.places * stages_per_step));
    }
    mass_.push_back(term);
  }
  const std::size_t sharing = stages_per_matrix(grid);
  factors_.resize(stage_count_ / sharing);
  const double seconds = factors_.size() * DenseLu::factor_seconds(grid.slice());
  share_out(factors_.size(), threads_worth(op->threads, seconds),
            [&](std::size_t index, std::size_t worker) {
              if (worker == 0) op.progress(static_cast<double>(index) / factors_.size());
              factors_[index] = PackedLu(factor_stage((index + 1) * sharing - 1, terms));
            });
}

void March::interpolate(const double* at_nodes, double* at_stages, std::size_t stride) const {
  op_->multiply(stage_count_, grid_.places, grid_.times, interpolation_.data(), grid_.times,
                at_nodes, grid_.places, at_stages, stride);
}

DenseLu March::factor_stage(std::size_t stage, const std::vector<GridTerm>& terms) const {
  const std::size_t m = grid_.places;
  DenseLu lu(grid_.slice());
  for (const GridTerm& term : terms) {
    const Rows<double> block = lu.matrix().from(term.row * m, term.field * m);
    const double* coefficient = &term.coefficient[stage * m];
    for (std::size_t i = 0; i < m; ++i) term.in_space.add_row(i, coefficient[i], block[i]);
  }
  // Equations that lose rank at a node make the whole system singular, and an iteration could
  // then converge to any of its solutions.
  const bool at_node = stage_count_ == 1 || stage % stages_per_step == stages_per_step - 1;
  at_node ? lu.factor_checked() : lu.factor();
  return lu;
}

void March::add_mass(std::size_t stage, const double* x, double* y) const {
  const std::size_t m = grid_.places;
  for (const GridTerm& term : mass_) {
    const double* coefficient = &term.coefficient[stage * m];
    const double* from = x + term.field * m;
    double* to = y + term.row * m;
    if (term.in_space.is_identity()) {
      for (std::size_t i = 0; i < m; ++i) to[i] += coefficient[i] * from[i];
      continue;
    }
    for (std::size_t i = 0; i < m; ++i) {
      if (coefficient[i] != 0) to[i] += coefficient[i] * term.in_space.row_times(i, from);
    }
  }
}

// A stage's value Y = known + gamma h v' solves (M / (gamma h) + K) Y = r + M known / (gamma h).
void March::solve(double* vector, Buffer& scratch) const {
  const std::size_t m = grid_.places;
  const std::size_t slice = grid_.slice();
  const std::size_t field_size = grid_.times * m;
  double* work = scratch.at_least(padded(slice) + (stage_count_ + 2) * slice);
  if (grid_.time == nullptr) return factors_[0].solve(vector, work);
  double* known = work + padded(slice);
  double* start = known + slice;
  std::fill_n(start, slice, 0.0);
  for (std::size_t f = 0; f < grid_.fields; ++f)
    interpolate(vector + f * field_size, start + slice + f * m, slice);

  for (std::size_t step = 0; step < grid_.times; ++step, start += stages_per_step * slice) {
    const auto solve_stage = [&](std::size_t index, const double* from) {
      double* value = start + (index + 1) * slice;
      const std::size_t stage = stages_per_step * step + index;
      add_mass(stage, from, value);
      factors_[stage / stages_per_matrix(grid_)].solve(value, work);
      return value;
    };
    const double* first = solve_stage(0, start);
    for (std::size_t i = 0; i < slice; ++i)
      known[i] = start[i] + a21 / gamma * (first[i] - start[i]);
    const double* second = solve_stage(1, known);
    for (std::size_t i = 0; i < slice; ++i) {
      known[i] =
          start[i] + a31 / gamma * (first[i] - start[i]) + a32 / gamma * (second[i] - known[i]);
    }
    const double* result = solve_stage(2, known);
    for (std::size_t f = 0; f < grid_.fields; ++f)
      std::copy_n(result + f * m, m, vector + f * field_size + step * m);
  }
}

}  // namespace spinfinity::solvers
