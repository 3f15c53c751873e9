#include "engine/solution/part_sampler.hpp"

#include <algorithm>

#include "engine/solution/numbers.hpp"
#include "foundation/expression/calculus.hpp"
#include "foundation/numeric/polynomials.hpp"

namespace spinfinity {

const PatchGeometry& PartGeometry::patch(std::size_t index) {
  if (!patches_[index]) patches_[index].emplace(graph_, read_, solution_, part_.patches[index]);
  return *patches_[index];
}

template <class Real>
std::size_t PartGeometry::patch_at(const Real& time) {
  if (patches_.size() == 1 || !patch(0).time) return 0;
  if (ends_.empty()) {
    const auto value = [&](const std::string& formula) {
      return constant_value<long double>(graph_, read_(formula));
    };
    const PatchAxis& first = part_.patches.front().axes.front();
    sign_ = value(first.end) < value(first.start) ? -1 : 1;
    for (const Patch& slab : part_.patches) ends_.push_back(sign_ * value(slab.axes.front().end));
  }
  const long double along = sign_ * static_cast<long double>(time);
  const long double slack =
      std::abs(along) * (is_big<Real> ? 4 * epsilon<long double>() : epsilon<double>());
  auto index = static_cast<std::size_t>(
      std::lower_bound(ends_.begin(), ends_.end() - 1, along - slack) - ends_.begin());
  if constexpr (is_big<Real>) {
    // At many digits, a hair past the end is past it.
    const bool beyond = sign_ * (time - constant_value<Big>(graph_, patch(index).time->end)) >
                        8 * epsilon<Big>() * abs(time);
    if (beyond && index + 1 < ends_.size() && solution_.digits > 16) ++index;
  }
  return index;
}

template <class Real>
PartSampler<Real>::PartSampler(Graph& graph, const Part& part, PartGeometry& geometry,
                               const std::vector<std::vector<Real>>& points)
    : graph_(graph), part_(part), geometry_(geometry), count_(points[0].size()) {
  // Time is the first coordinate, if there is one.
  for (std::size_t p = 0; p < count_; ++p)
    groups_[geometry.patch_at(points[0][p])].members.push_back(p);
  for (auto& entry : groups_) {
    Group& group = entry.second;
    const PatchGeometry& patch = geometry.patch(entry.first);
    const auto gather = [&](std::size_t coordinate) {
      std::vector<Real> places;
      places.reserve(group.members.size());
      for (const std::size_t p : group.members) places.push_back(points[coordinate][p]);
      return places;
    };
    group.units.fill(std::vector<Real>(group.members.size()));
    if (patch.time) {
      group.times = gather(patch.time->coordinate);
      group.units[0] = units_of(graph, *patch.time, group.times, {});
    }
    if (patch.space)
      group.units[1] = units_of(graph, *patch.space, gather(patch.space->coordinate), group.times);
  }
}

template <class Real>
Matrix<Real> PartSampler<Real>::on_grid_at(std::size_t patch, Group& group, const Symbol& solved,
                                           const Symbol& derivative) {
  const PatchGeometry& geometry = geometry_.patch(patch);
  const std::array<std::size_t, 2> shape{geometry.time ? geometry.time->coefficients : 1,
                                         geometry.space ? geometry.space->coefficients : 1};
  const auto table = [&](std::size_t axis, int order) -> const Matrix<Real>& {
    Matrix<Real>& known = group.tables[axis][order];
    if (known.empty()) known = chebyshev_table(shape[axis], group.units[axis], order);
    return known;
  };
  const std::size_t column =
      solved.set * part_.components + (solved.component == Symbol::imaginary ? 1 : 0);
  const std::size_t first = (column * part_.fields.size() + solved.index) * shape[0] * shape[1];
  const Numbers& coefficients = part_.patches[patch].coefficients;
  if (shape[1] == 1 && derivative.space_order == 0) {
    return block_of<Real>(coefficients, first, 1, shape[0]) * table(0, derivative.time_order);
  }
  const Matrix<Real> across =
      block_of<Real>(coefficients, first, shape[0], shape[1]) * table(1, derivative.space_order);
  const Matrix<Real>& down = table(0, derivative.time_order);
  Matrix<Real> values(1, group.members.size());
  // The small terms first.
  for (std::size_t i = shape[0]; i-- > 0;) {
    for (std::size_t p = 0; p < values.columns; ++p) values.values[p] += down(i, p) * across(i, p);
  }
  return values;
}

template <class Real>
Matrix<Real> PartSampler<Real>::operator()(const Symbol& symbol) {
  Matrix<Real> values(1, count_);
  for (auto& entry : groups_) {
    Group& group = entry.second;
    const PatchGeometry& patch = geometry_.patch(entry.first);
    const Expr expr = on_grid(graph_, symbol, patch.space ? patch.space->place : zero);
    Evaluation<Real> evaluation(graph_, [&](const Symbol& leaf, Evaluation<Real>& self) {
      switch (leaf.kind) {
        case Symbol::grid_field:
          return on_grid_at(entry.first, group, symbol, leaf);
        case Symbol::speed:
          return self(patch.time.value().slope);
        case Symbol::time:
          return Matrix<Real>::row(group.times);
        default:
          return Matrix<Real>::row(group.units[leaf.kind == Symbol::time_unit ? 0 : 1]);
      }
    });
    const Matrix<Real>& found = evaluation(expr);
    for (std::size_t k = 0; k < group.members.size(); ++k)
      values(0, group.members[k]) = found.broadcast(0, k);
  }
  return values;
}

template std::size_t PartGeometry::patch_at(const double&);
template std::size_t PartGeometry::patch_at(const Big&);
template class PartSampler<double>;
template class PartSampler<Big>;

}  // namespace spinfinity
