// The highest degree is eliminated first, and rows are exchanged only within a block. That is the
// stable direction of a recurrence whose wanted solution decays, and the host checks the residual.
#include "solvers/tensor/block_band.hpp"

namespace spinfinity::solvers {
namespace {

// target -= tile * rows, for a square tile that may be diagonal or zero.
void subtract_tile(std::size_t size, Rows<const double> tile, Rows<const double> rows,
                   Rows<double> target) {
  for (std::size_t i = 0; i < size; ++i) {
    if (kernels().largest(i, tile[i]) + kernels().largest(size - i - 1, tile[i] + i + 1) != 0)
      return kernels().subtract_product(size, rows.stride, size, tile, rows, target);
  }
  for (std::size_t i = 0; i < size; ++i) {
    if (tile[i][i] != 0) kernels().add_multiple(rows.stride, -tile[i][i], rows[i], target[i]);
  }
}

}  // namespace

sdk::Cost BlockBand::cost(const sdk::Operator& op, const Plan& plan) {
  std::size_t terms = 1;
  int order = 1;
  for (const Factor& factor : plan.inner.factors)
    order = std::max(order, factor.matrix->derivative);
  // The band is wider than that of the identity only by what a coefficient's degree has over its
  // derivative.
  for (const Factor& factor : plan.inner.factors) {
    terms = std::max(
        terms, factor.polynomial.size() - std::min<std::size_t>(factor.matrix->derivative, 1));
  }
  const auto below = static_cast<double>(terms - 1 + plan.inner.axis->anchored);
  const auto above = static_cast<double>(terms - 1 + 2 * order);
  const auto size = static_cast<double>(plan.fields * plan.outer.axis->points);
  const auto degrees = static_cast<double>(plan.inner.axis->points);
  const double entries = degrees * (1 + below + above) * size * size;
  return {.seconds = degrees * DenseLu::factor_seconds(size) +
                     degrees * size * size * size * below * (2 + above) / 4e10 +
                     entries * (2e-9 + 3e-10 * op.right_sides()),
          .bytes = 8 * entries};
}

BlockBand::BlockBand(const sdk::Operator& op, Plan plan)
    : op_(op),
      plan_(std::move(plan)),
      inner_(plan_),
      size_(plan_.fields * plan_.outer.axis->points),
      steps_(plan_.inner.axis->points) {
  for (std::size_t k = 0; k < plan_.inner.factors.size(); ++k) {
    const auto& strip = std::get<Strip>(inner_.factor(k));
    below_ = std::max(below_, strip.below);
    above_ = std::max(above_, strip.above);
  }
  for (std::size_t degree = steps_.size(); degree-- > 0;) {
    op.progress(1 - (degree + 1.0) / steps_.size());
    eliminate(degree);
  }
}

void BlockBand::fill(std::size_t row, std::size_t column, Rows<double> block) const {
  const std::size_t points = plan_.outer.axis->points;
  for (const Product& product : plan_.products) {
    const auto& strip = std::get<Strip>(inner_.factor(product.inner));
    if (row < strip.first_row(column) || row >= strip.end_row(column)) continue;
    const Factor& outer = plan_.outer.factors[product.outer];
    const Rows<double> tile = block.from(product.row * points, product.field * points);
    for (std::size_t i = 0; i < points; ++i) {
      const double weight = product.scale * strip.at(row, column) * value_or_one(outer.values, i);
      if (outer.matrix->entries == nullptr) {
        tile[i][i] += weight;
      } else {
        kernels().add_multiple(points, weight, outer.matrix->entries + i * points, tile[i]);
      }
    }
  }
}

BlockBand::Step& BlockBand::step(std::size_t degree) {
  std::optional<Step>& known = steps_[degree];
  if (known) return *known;
  Step& made = known.emplace(Step{DenseLu(size_), {}, {}});
  fill(degree, degree, made.pivot.matrix());
  const auto add = [&](std::vector<Buffer>& blocks, std::size_t column) {
    const Buffer& entries = blocks.emplace_back(size_ * padded(size_));
    entries.clear();
    fill(degree, column, {entries.data(), padded(size_)});
  };
  for (std::size_t j = 1; j <= std::min(below_, degree); ++j) add(made.below, degree - j);
  for (std::size_t j = 1; j <= above_ && degree + j < steps_.size(); ++j)
    add(made.above, degree + j);
  return made;
}

Rows<double> BlockBand::block(std::size_t row, std::size_t column) {
  Step& own = step(row);
  if (row == column) return own.pivot.matrix();
  return {(column < row ? own.below[row - column - 1] : own.above[column - row - 1]).data(),
          padded(size_)};
}

void BlockBand::eliminate(std::size_t degree) {
  Step& own = step(degree);
  own.pivot.factor_checked();
  for (std::size_t j = 1; j <= own.below.size(); ++j) {
    const Rows<double> solved = block(degree, degree - j);
    own.pivot.solve(solved.first, solved.stride);
    for (std::size_t i = 1; i <= std::min(above_, degree); ++i) {
      // A block that elimination has not filled is mostly zeros, in tiles by field.
      const Rows<double> left = block(degree - i, degree);
      const Rows<double> target = block(degree - i, degree - j);
      const std::size_t points = plan_.outer.axis->points;
      for (std::size_t row = 0; row < size_; row += points) {
        for (std::size_t column = 0; column < size_; column += points)
          subtract_tile(points, left.from(row, column), solved.from(column, 0),
                        target.from(row, 0));
      }
    }
  }
}

void BlockBand::substitute(double* x, std::size_t width) const {
  const std::size_t length = size_ * width;
  const auto subtract = [&](const Buffer& block, std::size_t from, std::size_t to) {
    const Rows<const double> entries{block.data(), padded(size_)};
    if (width == 1)
      return kernels().subtract_image(size_, size_, entries, x + from * length, x + to * length);
    kernels().subtract_product(size_, width, size_, entries, {x + from * length, width},
                               {x + to * length, width});
  };
  for (std::size_t k = steps_.size(); k-- > 0;) {
    const Step& own = steps_[k].value();
    for (std::size_t j = 0; j < own.above.size(); ++j) subtract(own.above[j], k + 1 + j, k);
    own.pivot.solve(x + k * length, width);
  }
  for (std::size_t k = 1; k < steps_.size(); ++k) {
    const Step& own = steps_[k].value();
    for (std::size_t j = 0; j < own.below.size(); ++j) subtract(own.below[j], k - 1 - j, k);
  }
}

void BlockBand::solve(double* vectors, std::size_t count) {
  constexpr std::size_t widest = 4 * lanes;
  const std::size_t unknowns = op_.unknowns();
  const std::size_t points = plan_.outer.axis->points;
  for (std::size_t first = 0; first < count; first += widest) {
    const std::size_t taken = std::min(widest, count - first);
    const std::size_t width = taken == 1 ? 1 : padded(taken);
    double* values = values_.at_least(unknowns * width);
    double* series = series_.at_least(unknowns * width);
    std::fill_n(values, unknowns * width, 0.0);
    const auto for_each_unknown = [&](const auto& visit) {
      for (std::size_t k = 0; k < unknowns; ++k) {
        const std::size_t own = k % size_;
        double* theirs = vectors + first * unknowns + own / points * points * steps_.size() +
                         own % points * plan_.outer.stride + k / size_ * plan_.inner.stride;
        for (std::size_t w = 0; w < taken; ++w) visit(values[k * width + w], theirs[w * unknowns]);
      }
    };
    for_each_unknown([](double& ours, const double& theirs) { ours = theirs; });
    inner_.to_equations(values, series, size_ * width, scratch_);
    substitute(series, width);
    inner_.to_values(series, values, size_ * width, scratch_);
    for_each_unknown([](const double& ours, double& theirs) { theirs = ours; });
  }
}

}  // namespace spinfinity::solvers
