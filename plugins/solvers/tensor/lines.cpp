#include "solvers/tensor/lines.hpp"

#include <algorithm>

namespace spinfinity::solvers {
namespace {

// The term's coefficient at a node of space, but for what depends on time.
double in_space(const sdk::Operator& op, const spf_term& term, std::size_t node) {
  double product = term.scale;
  for (std::size_t a = op->axis_count; --a > 0; node /= op->axes[a]->points) {
    if (const double* values = term.factors[a]->values)
      product *= values[node % op->axes[a]->points];
  }
  return product;
}

}  // namespace

bool Lines::takes(const sdk::Operator& op) {
  const auto is_pointwise = [&](const spf_term* term) {
    for (std::size_t a = 1; a < op->axis_count; ++a) {
      if (op->axes[a]->matrices[term->factors[a]->matrix]->entries != nullptr) return false;
    }
    return true;
  };
  return op->axis_count > 1 && op->axes[0]->role == SPF_TIME && op->scalar_count == 0 &&
         std::ranges::all_of(op.terms(), is_pointwise);
}

sdk::Cost Lines::cost(const sdk::Operator& op) {
  const auto size = static_cast<double>(op->field_count * op->axes[0]->points);
  const auto all = static_cast<double>(op.unknowns());
  return {.seconds = all / size * DenseLu::factor_seconds(size), .bytes = 8 * all * (size + lanes)};
}

Lines::Lines(const sdk::Operator& op) : size_(op->field_count * op->axes[0]->points) {
  const std::size_t times = op->axes[0]->points;
  const std::size_t nodes = op.unknowns() / size_;
  for (std::size_t node = 0; node < nodes; ++node) {
    DenseLu& lu = factors_.emplace_back(size_);
    for (const spf_term* term : op.terms()) {
      const double scale = in_space(op, *term, node);
      const spf_factor& in_time = *term->factors[0];
      const double* matrix = op->axes[0]->matrices[in_time.matrix]->entries;
      for (std::size_t k = 0; k < times; ++k) {
        const double weight = scale * (in_time.values != nullptr ? in_time.values[k] : 1) *
                              (term->values != nullptr ? term->values[k * nodes + node] : 1);
        double* row = lu.matrix()[term->row * times + k] + term->field * times;
        if (matrix == nullptr) {
          row[k] += weight;
        } else {
          kernels().add_multiple(times, weight, matrix + k * times, row);
        }
      }
    }
    lu.factor_checked();
  }
}

void Lines::solve(double* vectors, std::size_t count) {
  const std::size_t nodes = factors_.size();
  double* line = line_.at_least(padded(size_));
  for (std::size_t k = 0; k < count * nodes; ++k) {
    double* first = vectors + k / nodes * nodes * size_ + k % nodes;
    for (std::size_t i = 0; i < size_; ++i) line[i] = first[i * nodes];
    factors_[k % nodes].solve(line, 1);
    for (std::size_t i = 0; i < size_; ++i) first[i * nodes] = line[i];
  }
}

}  // namespace spinfinity::solvers
