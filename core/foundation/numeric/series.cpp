#include "foundation/numeric/series.hpp"

#include <algorithm>

#include "foundation/numeric/polynomials.hpp"

namespace spinfinity {

template <class Real>
SeriesOnGrid<Real>::SeriesOnGrid(const Extents& terms, Units<Real> units)
    : terms_(terms), extents_(one_point), units_(std::move(units)) {
  for (std::size_t axis = 0; axis < max_axes; ++axis)
    extents_[axis] = std::max<std::size_t>(units_[axis].size(), 1);
}

template <class Real>
std::span<const Real> SeriesOnGrid<Real>::operator()(const Real* coefficients,
                                                     const Orders& orders) {
  typename TensorProduct<Real>::Maps maps{};
  for (std::size_t axis = 0; axis < max_axes; ++axis) {
    if (units_[axis].empty()) continue;
    LineMap<Real>& table = tables_[axis][orders[axis]];
    if (table.rows() == 0) {
      Matrix<Real> by_degree = chebyshev_table(terms_[axis], units_[axis], orders[axis]);
      const bool fastest = point_count(extents_, axis + 1) == 1;
      table = fastest ? LineMap<Real>{.transposed = std::move(by_degree)}
                      : LineMap<Real>{.matrix = by_degree.transposed()};
    }
    maps[axis] = &table;
  }
  return {product_(maps, terms_, coefficients), point_count(extents_)};
}

template <class Real>
const Matrix<Real>& SeriesAtPoints<Real>::table(std::size_t axis, int order) {
  Matrix<Real>& known = tables_[axis][order];
  if (known.empty()) known = chebyshev_table(terms_[axis], units_[axis], order);
  return known;
}

template <class Real>
std::vector<Real> SeriesAtPoints<Real>::operator()(const Real* coefficients, const Orders& orders) {
  std::size_t axis = max_axes - 1;
  while (units_[axis].empty()) --axis;
  const std::size_t count = units_[axis].size();
  // The last axis is one matrix product. Each other one is a sum for each point.
  std::vector<Real> sums(point_count(terms_, 0, axis) * count);
  multiply(point_count(terms_, 0, axis), count, terms_[axis], coefficients,
           table(axis, orders[axis]).values.data(), sums.data());
  while (axis-- > 0) {
    if (units_[axis].empty()) continue;
    const Matrix<Real>& polynomials = table(axis, orders[axis]);
    std::vector<Real> fewer(sums.size() / terms_[axis]);
    for (std::size_t first = 0; first < fewer.size(); first += count) {
      // The small terms first.
      for (std::size_t j = terms_[axis]; j-- > 0;) {
        const Real* term = &sums[first * terms_[axis] + j * count];
        for (std::size_t p = 0; p < count; ++p) fewer[first + p] += polynomials(j, p) * term[p];
      }
    }
    sums = std::move(fewer);
  }
  return sums;
}

#define INSTANTIATE(Real)            \
  template class SeriesOnGrid<Real>; \
  template class SeriesAtPoints<Real>;
INSTANTIATE(double)
INSTANTIATE(Big)

}  // namespace spinfinity
