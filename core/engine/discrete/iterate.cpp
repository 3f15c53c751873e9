#include "engine/discrete/iterate.hpp"

#include <algorithm>

namespace spinfinity {

template <class Real>
IterateValues<Real>::IterateValues(const System& system, const Grid<Real>& grid, std::size_t domain,
                                   Sampler<Real>& sampler, Units<Real> units)
    : system_(system),
      lines_(grid.cell(domain)),
      layout_(grid.layout(system.form.fields)),
      domain_(domain),
      sampler_(sampler),
      units_(std::move(units)) {}

template <class Real>
const LineMap<Real>* IterateValues<Real>::map_for(std::size_t axis, int order) {
  Collocation<Real>& line = *lines_[axis];
  if (units_[axis].empty()) {
    const std::size_t index = line.matrix(order);
    return order > 0 ? &line.matrices[index] : nullptr;
  }
  LineMap<Real>& map = maps_[axis][order];
  if (map.matrix.empty())
    map.transposed = (map.matrix = line.weights(order, units_[axis])).transposed();
  return &map;
}

template <class Real>
Array<Real> IterateValues<Real>::field(const Symbol& symbol) {
  typename TensorProduct<Real>::Maps maps{};
  for (std::size_t axis = 0; axis < max_axes; ++axis)
    maps[axis] = map_for(axis, symbol.orders[axis]);
  const Extents& extents = sampler_.extents();
  const Real* change =
      product_(maps, layout_.extents, iterate_.unknowns + layout_.offset(domain_, symbol.index));
  Array<Real> array{extents, {change, change + point_count(extents)}};
  if (lines_[time_axis]->present && symbol.orders[time_axis] == 0) {
    const Layout slice = layout_.slice();
    maps[time_axis] = nullptr;
    const Real* start =
        product_(maps, slice.extents, iterate_.start + slice.offset(domain_, symbol.index));
    const std::size_t width = point_count(extents, first_space_axis);
    for (std::size_t first = 0; first < array.values.size(); first += width) {
      for (std::size_t j = 0; j < width; ++j) array.values[first + j] += start[j];
    }
  }
  return array;
}

template <class Real>
void IterateValues<Real>::move_to(const Iterate<Real>& iterate, std::vector<Array<Real>> readings) {
  iterate_ = iterate;
  evaluation_.emplace(system_.graph, [this, readings = std::move(readings)](const Symbol& symbol,
                                                                            Evaluation<Real>&) {
    Array<Real> array = symbol.kind == Symbol::reading ? readings[symbol.index]
                        : symbol.kind == Symbol::scalar
                            ? Array<Real>::single(iterate_.unknowns[layout_.scalar(symbol.index)])
                            : field(symbol);
    if (const int exponent = system_.unit_of(symbol); exponent != 0) {
      for (Real& value : array.values) value = ldexp(value, exponent);
    }
    return array;
  });
  evaluation_->known = [this](Expr expr) -> const Array<Real>& { return sampler_(expr); };
}

template <class Real>
Array<Real> IterateValues<Real>::slope(Expr expr) {
  Array<Real> array = (*this)(expr);
  if (!std::isfinite(largest(array.values))) {
    std::ranges::replace_if(
        array.values, [](const Real& value) { return !std::isfinite(magnitude(value)); }, Real(0));
  }
  return array;
}

#define INSTANTIATE(Real) template class IterateValues<Real>;
SPINFINITY_EACH_REAL(INSTANTIATE)

}  // namespace spinfinity
