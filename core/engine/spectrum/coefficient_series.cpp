#include "engine/spectrum/coefficient_series.hpp"

#include <algorithm>

namespace spinfinity {
namespace {

constexpr std::size_t first_samples = 12;
// The samples have more digits than the series keeps.
constexpr long sampling_bits = 32;

template <class Real>
using Sample = std::conditional_t<is_big<Real>, Big, long double>;

// cos(pi k / (2 count)) for k < 4 count. Gauss's points and the transform both take it from here.
template <class Real>
std::vector<Real> cosines(std::size_t count) {
  std::vector<Real> table(4 * count + 1);
  const Real step = pi<Real>() / Real(2 * count);
  for (std::size_t k = 0; k <= count; ++k) {
    table[k] = table[4 * count - k] = sin(step * Real(count - k));
    table[2 * count - k] = table[2 * count + k] = -table[k];
  }
  return table;
}

template <class Real>
void transform_along(std::size_t axis, const std::vector<Real>& table, Array<Real>& array) {
  const std::size_t count = array.extents[axis];
  if (count == 1) return;
  const std::size_t step = point_count(array.extents, axis + 1);
  const std::vector<Real> values = array.values;
  for_each_index(array.extents, [&](const Index& index, std::size_t offset) {
    const std::size_t degree = index[axis];
    const Real* line = &values[offset - degree * step];
    Real sum = 0;
    for (std::size_t k = 0, angle = degree; k < count; ++k, angle += 2 * degree) {
      if (angle >= 4 * count) angle -= 4 * count;
      sum += table[angle] * line[k * step];
    }
    array.values[offset] = sum * (degree == 0 ? 1 : 2) / Real(count);
  });
}

template <class Real>
std::array<Array<Real>, 2> sampled_series(const System& system, std::size_t domain,
                                          const Parts& coefficient, const PerAxis<Expr>& at,
                                          const Extents& counts, const Origin& origin) {
  Units<Real> units;
  PerAxis<std::vector<Real>> tables;
  for (const Axis& each : system.model->space()) {
    const std::size_t axis = each.index;
    if (at[axis] != no_expr) {
      units[axis] = {constant_value<Real>(system.graph, at[axis])};
      continue;
    }
    tables[axis] = cosines<Real>(counts[axis]);
    for (std::size_t k = 0; k < counts[axis]; ++k)
      units[axis].push_back((1 + tables[axis][2 * k + 1]) / 2);
  }
  Sampler<Real> sampler(system.cell(0, domain), std::move(units));
  std::array parts{sampler.finite(coefficient.real, origin),
                   sampler.finite(coefficient.imaginary, origin)};
  for (Array<Real>& part : parts) {
    for (std::size_t axis = 0; axis < max_axes; ++axis) transform_along(axis, tables[axis], part);
  }
  return parts;
}

// Sets to zero what is at most the floor, and returns the extents of what is left.
template <class Real>
Extents chop(Array<Real>& part, double floor, Extents kept) {
  for_each_index(part.extents, [&](const Index& index, std::size_t offset) {
    if (magnitude(part.values[offset]) <= floor) return static_cast<void>(part.values[offset] = 0);
    for (std::size_t axis = 0; axis < max_axes; ++axis)
      kept[axis] = std::max(kept[axis], index[axis] + 1);
  });
  return kept;
}

}  // namespace

template <class Real>
CoefficientSeries<Real> coefficient_series(const System& system, std::size_t domain,
                                           const Parts& coefficient, const PerAxis<Expr>& at,
                                           const Resolution& most, const Origin& origin) {
  const double noise = std::is_same_v<Real, long double> ? 4e-18 : epsilon<Real>() / 4;
  CoefficientSeries<Real> series;
  std::array<Array<Sample<Real>>, 2> parts;
  Extents counts = on_every_axis(first_samples);
  for (bool goes_on = true; std::exchange(goes_on, false);) {
    const PrecisionScope scope(PrecisionScope::bits() + sampling_bits);
    parts = sampled_series<Sample<Real>>(system, domain, coefficient, at, counts, origin);
    const double floor = noise * std::max(largest(parts[0].values), largest(parts[1].values));
    series.extents = chop(parts[0], floor, chop(parts[1], floor, one_point));
    for (std::size_t axis = 0; axis < max_axes; ++axis) {
      series.is_resolved[axis] = series.extents[axis] + 3 + counts[axis] / 16 <= counts[axis];
      const auto limit = static_cast<std::size_t>(most[axis]);
      if (series.is_resolved[axis] || counts[axis] >= limit) continue;
      counts[axis] = std::min(2 * counts[axis], limit);
      goes_on = true;
    }
  }
  for_each_index(series.extents, [&](const Index& index, std::size_t /*offset*/) {
    const auto entry = [&](const Array<Sample<Real>>& part) {
      const bool is_inside = std::ranges::equal(index, part.extents, std::less<>());
      return is_inside ? convert<Real>(part.at(index)) : Real(0);
    };
    series.values.push_back({entry(parts[0]), entry(parts[1])});
  });
  return series;
}

// NOLINTBEGIN(bugprone-macro-parentheses)
#define INSTANTIATE(Real)                                                                       \
  template CoefficientSeries<Real> coefficient_series(const System&, std::size_t, const Parts&, \
                                                      const PerAxis<Expr>&, const Resolution&,  \
                                                      const Origin&);
// NOLINTEND(bugprone-macro-parentheses)
SPINFINITY_EACH_REAL(INSTANTIATE)

}  // namespace spinfinity
