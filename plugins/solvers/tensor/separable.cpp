#include "solvers/tensor/separable.hpp"

#include <array>

#include "solvers/shared/threads.hpp"

namespace spinfinity::solvers {
namespace {

/// Band factors that no cache holds cost about as much to keep as to make this many times.
constexpr std::size_t batches_worth_keeping = 3, bytes_in_cache = std::size_t{3} << 20;
constexpr std::size_t most_bytes_kept = std::size_t{64} << 20;
/// Fewer right sides than this are faster one by one than in a batch with empty lanes.
constexpr std::size_t least_batch = 3;

/// Scales the products so that every equation and every field has one of order one.
Scaling balance(Plan& plan) {
  const std::size_t fields = plan.fields;
  std::vector<double> sizes(fields * fields);
  for (const Product& product : plan.products) {
    sizes[product.row * fields + product.field] += std::abs(product.scale) *
                                                   plan.outer.factors[product.outer].largest_value *
                                                   plan.inner.factors[product.inner].largest_value;
  }
  Scaling scaling = equilibrate(sizes.data(), fields, fields);
  for (Product& product : plan.products) {
    product.scale = product.scale * scaling.rows[product.row] * scaling.columns[product.field];
  }
  return scaling;
}

}  // namespace

Separable::Separable(const sdk::Operator& op, Plan plan)
    : op_(op),
      plan_(std::move(plan)),
      scaling_(balance(plan_)),
      outer_(plan_.triangular ? chebyshev_form(plan_.outer) : pencil_form(plan_.outer)),
      inner_(plan_),
      blocks_(op, plan_, outer_, inner_) {
  if (!plan_.banded()) blocks_.keep_factors();
}

template <class Visit>
void Separable::for_each_unknown(const Visit& visit) const {
  const std::size_t m = plan_.outer.axis->points;
  const std::size_t n = plan_.inner.axis->points;
  const std::size_t fields = plan_.fields;
  const std::size_t outer_stride = plan_.outer.stride;
  for (std::size_t f = 0; f < fields; ++f) {
    for (std::size_t i = 0; i < n; ++i) {
      const std::size_t first = f * m * n + i * plan_.inner.stride;
      for (std::size_t k = 0; k < m; ++k)
        visit(first + k * outer_stride, (k * n + i) * fields + f, f);
    }
  }
}

template <std::size_t Width>
void Separable::solve_batch(double* vectors, std::size_t count, Worker& worker) const {
  const std::size_t unknowns = op_.unknowns();
  const std::size_t m = plan_.outer.axis->points;
  const std::size_t columns = plan_.fields * Width;
  const std::size_t length = plan_.slice() * Width;
  double* own = worker.own.at_least(unknowns * Width);
  // The host's vectors are the second buffer, which saves touching fresh memory.
  double* spare = count == Width ? vectors : worker.spare.at_least(unknowns * Width);
  // Spare lanes repeat the last right side.
  std::array<double*, Width> sides{};
  for (std::size_t w = 0; w < Width; ++w) sides[w] = vectors + std::min(w, count - 1) * unknowns;

  for_each_unknown([&](std::size_t theirs, std::size_t ours, std::size_t field) {
    const double scale = scaling_.rows[field];
#pragma GCC unroll 8
    for (std::size_t w = 0; w < Width; ++w) own[ours * Width + w] = scale * sides[w][theirs];
  });
  op_->multiply(m, length, m, outer_.forward.data(), m, own, length, spare, length);
  for (std::size_t k = 0; k < m; ++k) {
    inner_.to_equations(spare + k * length, own + k * length, columns, worker.workspace.scratch);
  }
  blocks_.solve(own, Width, worker.workspace);
  op_->multiply(m, length, m, outer_.backward.data(), m, own, length, spare, length);
  for (std::size_t k = 0; k < m; ++k) {
    inner_.to_values(spare + k * length, own + k * length, columns, worker.workspace.scratch);
  }
  for_each_unknown([&](std::size_t theirs, std::size_t ours, std::size_t field) {
    const double scale = scaling_.columns[field];
#pragma GCC unroll 8
    for (std::size_t w = 0; w < Width; ++w) sides[w][theirs] = scale * own[ours * Width + w];
  });
}

void Separable::solve(double* vectors, std::size_t count) {
  const std::size_t singles = count % lanes < least_batch ? count % lanes : 0;
  const std::size_t batched = count - singles;
  const std::size_t batches = padded(batched) / lanes;
  const std::size_t jobs = batches + singles;
  batches_solved_ += jobs;
  const std::size_t expected =
      std::max(batches_solved_, jobs * op_.right_sides() / std::max<std::size_t>(count, 1));
  const bool worth_keeping =
      expected >= (blocks_.band_bytes() > bytes_in_cache ? batches_worth_keeping : 2);
  if (worth_keeping && !blocks_.keeps_factors() && blocks_.band_bytes() <= most_bytes_kept) {
    blocks_.keep_factors();
  }
  const std::size_t unknowns = op_.unknowns();
  const std::size_t threads = threads_worth(op_->threads, 1e-8 * count * unknowns);
  workers_.resize(std::max(workers_.size(), threads));
  share_out(jobs, threads, [&](std::size_t job, std::size_t worker) {
    if (worker == 0 && job > 0) op_.progress(static_cast<double>(job) / jobs);
    if (job < batches) {
      const std::size_t first = job * lanes;
      solve_batch<lanes>(vectors + first * unknowns, std::min(lanes, batched - first),
                         workers_[worker]);
    } else {
      solve_batch<1>(vectors + (batched + job - batches) * unknowns, 1, workers_[worker]);
    }
  });
}

}  // namespace spinfinity::solvers
