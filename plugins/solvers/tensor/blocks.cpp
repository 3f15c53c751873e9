#include "solvers/tensor/blocks.hpp"

#include "solvers/shared/threads.hpp"

namespace spinfinity::solvers {
namespace {

/// Turns from[rows][columns][width] into to[columns][rows][width].
void transpose(const double* from, double* to, std::size_t rows, std::size_t columns,
               std::size_t width) {
  for (std::size_t w = 0; w < width; ++w) {
    for (std::size_t i = 0; i < rows; ++i) {
      for (std::size_t j = 0; j < columns; ++j) {
        to[(j * rows + i) * width + w] = from[(i * columns + j) * width + w];
      }
    }
  }
}

}  // namespace

Blocks::Blocks(const sdk::Operator& op, const Plan& plan, const OuterForm& outer,
               const InnerForm& inner)
    : op_(op), plan_(plan), outer_(outer), inner_(inner), sizes_(outer.factors.size()) {
  std::vector<double> inner_sizes;
  for (std::size_t f = 0; f < plan.inner.factors.size(); ++f) {
    inner_sizes.push_back(largest_entry(inner.factor(f)));
  }
  for (const Product& product : plan.products) {
    sizes_[product.outer] =
        std::max(sizes_[product.outer], std::abs(product.scale) * inner_sizes[product.inner]);
    if (!plan.banded()) continue;
    const auto& strip = std::get<Strip>(inner.factor(product.inner));
    const std::size_t lowest = strip.below * plan.fields + product.row;
    const std::size_t highest = strip.above * plan.fields + product.field;
    below_ = std::max(below_ + product.field, lowest) - product.field;
    above_ = std::max(above_ + product.row, highest) - product.row;
  }
  const std::size_t m = plan.outer.axis->points;
  for (const std::vector<double>& factor : outer.factors) {
    bool couples = false;
    for (std::size_t i = 0; i < m && !couples; ++i) {
      couples = largest_magnitude({factor.data() + i * m + i + 1, m - i - 1}) != 0;
    }
    couples_.push_back(static_cast<char>(couples));
  }
}

void Blocks::assemble(std::size_t block, double* entries, std::size_t row_stride,
                      std::size_t column_stride) const {
  const std::size_t m = plan_.outer.axis->points;
  const std::size_t first = outer_.starts[block];
  const std::size_t h = height(block);
  for (const Product& product : plan_.products) {
    for (std::size_t a = 0; a < h; ++a) {
      for (std::size_t b = 0; b < h; ++b) {
        const double weight = outer_.factors[product.outer][(first + a) * m + first + b];
        if (weight == 0) continue;
        add_entries(
            weight * product.scale, inner_.factor(product.inner),
            entries + (product.row * h + a) * row_stride + (product.field * h + b) * column_stride,
            plan_.fields * h * row_stride, plan_.fields * h * column_stride);
      }
    }
  }
}

void Blocks::factor_band(std::size_t block, BandLu& lu) const {
  const std::size_t h = height(block);
  const Rows<double> columns = lu.reset(h * plan_.slice(), h * below_ + h - 1, h * above_ + h - 1);
  assemble(block, columns.first, 1, columns.stride);
  lu.factor();
}

void Blocks::solve_checked(std::size_t block, const BandLu& lu, double* x, Buffer& scratch) const {
  const std::size_t m = plan_.outer.axis->points;
  const std::size_t first = outer_.starts[block];
  double norm = 0;
  for (std::size_t g = 0; g < sizes_.size(); ++g) {
    norm += sizes_[g] * largest_magnitude({&outer_.factors[g][first * m + first], height(block)});
  }
  // One right side finds only about this share of the inverse's norm.
  constexpr double share_found = 0.25;
  expect_regular(norm * lu.solve_one(x, scratch) / share_found);
}

std::size_t Blocks::band_bytes() const {
  const std::size_t h = plan_.triangular ? 1 : 2;
  return count() * BandLu::bytes(h * plan_.slice(), h * (below_ + 1), h * (above_ + 1));
}

void Blocks::keep_factors() {
  if (plan_.banded()) {
    std::vector<BandLu> bands(count());
    share_out(count(), threads_worth(op_->threads, band_bytes() * 5e-10),
              [&](std::size_t block, std::size_t) {
                factor_band(block, bands[block]);
                std::vector<double> zero(height(block) * plan_.slice());
                Buffer scratch;
                solve_checked(block, bands[block], zero.data(), scratch);
              });
    kept_bands_ = std::move(bands);
    return;
  }
  for (std::size_t block = 0; block < count(); ++block) kept_dense_.emplace_back(0);
  share_out(count(), threads_worth(op_->threads, plan_.cost.seconds),
            [&](std::size_t block, std::size_t worker) {
              if (worker == 0) op_.progress(static_cast<double>(block) / count());
              DenseLu lu(height(block) * plan_.slice());
              assemble(block, lu.matrix().first, lu.matrix().stride, 1);
              lu.factor_checked();
              kept_dense_[block] = std::move(lu);
            });
}

void Blocks::solve_diagonal(std::size_t block, double* x, std::size_t width,
                            Workspace& workspace) const {
  if (!plan_.banded()) return kept_dense_[block].solve(x, width);
  if (!keeps_factors()) factor_band(block, workspace.band);
  const BandLu& lu = keeps_factors() ? kept_bands_[block] : workspace.band;
  if (width == 1) return solve_checked(block, lu, x, workspace.scratch);
  if (!keeps_factors()) {
    std::vector<double> zero(height(block) * plan_.slice());
    solve_checked(block, lu, zero.data(), workspace.scratch);
  }
  lu.solve_batch(x);
}

void Blocks::subtract_solved(std::size_t block, double* x, std::size_t width,
                             Workspace& workspace) const {
  const std::size_t m = plan_.outer.axis->points;
  const std::size_t length = plan_.slice() * width;
  const std::size_t first = outer_.starts[block];
  const std::size_t end = outer_.starts[block + 1];
  double* sums = workspace.sums.at_least((end - first) * length);
  for (std::size_t g = 0; g < couples_.size(); ++g) {
    if (couples_[g] == 0 || end == m) continue;
    kernels().multiply(end - first, length, m - end, {&outer_.factors[g][first * m + end], m},
                       {x + end * length, length}, {sums, length});
    for (const Product& product : plan_.products) {
      for (std::size_t k = first; product.outer == g && k < end; ++k) {
        subtract_image(product.scale, inner_.factor(product.inner),
                       sums + (k - first) * length + product.field * width,
                       x + k * length + product.row * width, plan_.fields * width, width,
                       workspace.scratch);
      }
    }
  }
}

void Blocks::solve(double* x, std::size_t width, Workspace& workspace) const {
  const std::size_t slice = plan_.slice();
  for (std::size_t block = count(); block-- > 0;) {
    subtract_solved(block, x, width, workspace);
    double* part = x + outer_.starts[block] * slice * width;
    if (height(block) == 1) {
      solve_diagonal(block, part, width, workspace);
    } else {
      double* paired = workspace.paired.at_least(2 * slice * width);
      transpose(part, paired, 2, slice, width);
      solve_diagonal(block, paired, width, workspace);
      transpose(paired, part, slice, 2, width);
    }
  }
}

}  // namespace spinfinity::solvers
