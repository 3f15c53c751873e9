#include "solvers/bicgstab-sdirk/space_matrix.hpp"

#include "solvers/shared/scaling.hpp"

namespace spinfinity::solvers {

template <class Visit>
void SpaceMatrix::for_each_part(std::size_t place, double scale, const Visit& visit,
                                std::size_t level) const {
  const Factor& factor = factors_[level];
  const std::size_t first = place - factor.node(place) * factor.stride;
  if (level + 1 == factors_.size()) return visit(scale, first);
  const double* entries = factor.row(place);
  for (std::size_t j = 0; j < factor.points; ++j)
    for_each_part(first + j * factor.stride, scale * entries[j], visit, level + 1);
}

void SpaceMatrix::add_row(std::size_t row, double scale, double* target) const {
  if (is_identity()) {
    target[row] += scale;
    return;
  }
  const Factor& last = factors_.back();
  const double* entries = last.row(row);
  for_each_part(row, scale, [&](double multiple, std::size_t first) {
    if (last.stride == 1)
      return kernels().add_multiple(last.points, multiple, entries, target + first);
    for (std::size_t j = 0; j < last.points; ++j)
      target[first + j * last.stride] += multiple * entries[j];
  });
}

double SpaceMatrix::row_times(std::size_t row, const double* x) const {
  if (is_identity()) return x[row];
  const Factor& last = factors_.back();
  const double* entries = last.row(row);
  double sum = 0;
  for_each_part(row, 1, [&](double multiple, std::size_t first) {
    double negated = 0;
    if (last.stride == 1) {
      kernels().subtract_image(1, last.points, {entries, last.points}, x + first, &negated);
    } else {
      for (std::size_t j = 0; j < last.points; ++j)
        negated -= entries[j] * x[first + j * last.stride];
    }
    sum -= multiple * negated;
  });
  return sum;
}

double SpaceMatrix::row_sum(std::size_t row) const {
  double sum = 1;
  for (const Factor& factor : factors_) sum *= absolute_sum({factor.row(row), factor.points});
  return sum;
}

}  // namespace spinfinity::solvers
