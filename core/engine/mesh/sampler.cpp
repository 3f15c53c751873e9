#include "engine/mesh/sampler.hpp"

#include <algorithm>

namespace spinfinity {

Expr CellGeometry::meaning_of(const Symbol& symbol) const {
  switch (symbol.kind) {
    case Symbol::coordinate:
      return symbol.index == time_axis ? slab.time : places[symbol.index];
    case Symbol::gap:
      return slab.gap;
    case Symbol::log_gap:
      return slab.log_gap;
    case Symbol::speed:
      return slab.speed;
    case Symbol::ratio:
      return slab.ratio;
    case Symbol::other_fit:
      return zero;
    default:
      return no_expr;
  }
}

template <class Real>
Evaluation<Real> at_points(const CellGeometry& cell, Units<Real> units) {
  return Evaluation<Real>(
      cell.graph, [cell, units = std::move(units)](const Symbol& symbol, Evaluation<Real>& self) {
        if (symbol.kind == Symbol::unit) return Array<Real>::list(units[symbol.index]);
        return self(std::max(cell.meaning_of(symbol), zero));
      });
}

template <class Real>
Sampler<Real>::Sampler(const CellGeometry& cell, Units<Real> units, bool other_fit, Given given)
    : cell_(cell),
      units_(std::move(units)),
      other_fit_(other_fit),
      given_(std::move(given)),
      beside_(cell.graph, [this](const Symbol& symbol,
                                 Evaluation<Real>& self) { return beside_faces(symbol, self); }),
      evaluation_(
          cell.graph,
          [this](const Symbol& symbol, Evaluation<Real>& self) {
            return bind(symbol, self, units_);
          },
          &beside_) {
  for (std::size_t axis = 0; axis < max_axes; ++axis)
    extents_[axis] = std::max<std::size_t>(units_[axis].size(), 1);
}

template <class Real>
template <class Number>
Array<Number> Sampler<Real>::bind(const Symbol& symbol, Evaluation<Number>& evaluation,
                                  const Units<Number>& units) const {
  if (symbol.kind == Symbol::unit) return Array<Number>::along(symbol.index, units[symbol.index]);
  if (symbol.kind == Symbol::other_fit) return Array<Number>::single(other_fit_ ? 1 : 0);
  if (const Expr meant = cell_.meaning_of(symbol)) return evaluation(meant);
  if constexpr (std::is_same_v<Number, Real>) {
    const bool solved = symbol.kind == Symbol::solved_field || symbol.kind == Symbol::solved_scalar;
    if (solved && given_) return given_(symbol);
  }
  throw ExpressionError("an expression depends on something that has no value on the grid");
}

template <class Real>
Array<Real> Sampler<Real>::beside_faces(const Symbol& symbol, Evaluation<Real>& evaluation) const {
  Array<Real> values = bind(symbol, evaluation, units_);
  if (symbol.kind != Symbol::unit) return values;
  const Real step = step_inside<Real>();
  for (Real& unit : values.values) unit = std::clamp<Real>(unit, step, 1 - step);
  return values;
}

template <class Real>
Real Sampler<Real>::limit(Expr expr, const Index& index) {
  bool inside = false;
  Units<Big> point;
  for (std::size_t axis = 0; axis < max_axes; ++axis) {
    if (units_[axis].empty()) continue;
    const Big& unit = point[axis].emplace_back(units_[axis][index[axis]]);
    inside |= cell_.graph.has(expr, trait::along(axis)) && unit > 0 && unit < 1;
  }
  // From inside at an end; elsewhere from the given side. Each axis moves at its own rate.
  const auto from = [&](int side) {
    return one_sided_limit(precision_bits<Real>(), [&](const Big& step) {
      Units<Big> moved = point;
      for (std::size_t axis = 0; axis < max_axes; ++axis) {
        for (Big& unit : moved[axis])
          unit = unit + step * ((static_cast<int>(axis) + 2) * (unit == 0   ? 1
                                                                : unit == 1 ? -1
                                                                            : side));
      }
      return Evaluation<Big>(cell_.graph,
                             [&](const Symbol& symbol, Evaluation<Big>& self) {
                               return bind(symbol, self, moved);
                             })(expr)
          .values[0];
    });
  };
  const Big value = from(1);
  const bool jumps =
      inside && isfinite(value) && !(abs(from(-1) - value) <= abs(value) * epsilon<Real>());
  return jumps ? not_a_number<Real>() : convert<Real>(value);
}

template <class Real>
const Array<Real>& Sampler<Real>::remember(Expr expr, const Array<Real>& values) {
  results_.push_back(&values);
  positions_.insert(expr, static_cast<std::uint32_t>(results_.size()));
  return values;
}

template <class Real>
const Array<Real>& Sampler<Real>::with_spare_bits(Expr expr) {
  const Array<Big>* values = nullptr;
  {
    const PrecisionScope scope(precision_bits<Real>() + cell_.spare_bits);
    if (!precise_) {
      Units<Big> units;
      std::ranges::transform(units_, units.begin(), convert_all<Big, Real>);
      precise_ = std::make_unique<Sampler<Big>>(CellGeometry{cell_.graph, cell_.slab, cell_.places},
                                                std::move(units), other_fit_);
    }
    values = &(*precise_)(expr);
  }
  repaired_.push_back(std::make_unique<Array<Real>>(
      Array<Real>{values->extents, convert_all<Real>(values->values)}));
  return remember(expr, *repaired_.back());
}

template <class Real>
const Array<Real>& Sampler<Real>::operator()(Expr expr) {
  if (const std::uint32_t position = positions_.find(expr)) return *results_[position - 1];
  if (cell_.spare_bits > 0 && !cell_.graph.has(expr, trait::given)) return with_spare_bits(expr);
  const Array<Real>& raw = evaluation_(expr);
  const auto is_finite = [](const Real& value) { return isfinite(value); };
  if (std::all_of(raw.values.begin(), raw.values.end(), is_finite) ||
      cell_.graph.has(expr, trait::given)) {
    return remember(expr, raw);
  }
  Array<Real>& array = *repaired_.emplace_back(std::make_unique<Array<Real>>(raw));
  remember(expr, array);
  // Limits are slow. If many fail in a row, the formula fails in a region, not on an edge.
  std::size_t failures_in_a_row = 0;
  for (std::size_t k = 0; k < array.values.size() && failures_in_a_row < 4; ++k) {
    if (!is_finite(array.values[k])) array.values[k] = limit(expr, index_of(array.extents, k));
    failures_in_a_row = is_finite(array.values[k]) ? 0 : failures_in_a_row + 1;
  }
  return array;
}

template <class Real>
const Array<Real>& Sampler<Real>::finite(Expr expr, const Origin& origin,
                                         const PerAxis<std::vector<std::size_t>>& unused) {
  const Array<Real>& array = (*this)(expr);
  // A solver works in double, so a number beyond its range is no better than infinity.
  if (std::isfinite(largest(array.values))) return array;
  for_each_index(array.extents, [&](const Index& index, std::size_t offset) {
    if (std::isfinite(magnitude(array.values[offset]))) return;
    for (std::size_t axis = 0; axis < max_axes; ++axis) {
      const std::vector<std::size_t>& skipped = unused[axis];
      if (array.extents[axis] > 1 && std::count(skipped.begin(), skipped.end(), index[axis]) > 0)
        return;
    }
    NotFinite fault{{}, origin};
    for (std::size_t axis = 0; axis < max_axes; ++axis) fault.point[axis] = place(axis, index);
    throw NotFinite(std::move(fault));
  });
  return array;
}

template <class Real>
double Sampler<Real>::place(std::size_t axis, const Index& index) {
  return static_cast<double>(
      (*this)(axis == time_axis ? cell_.slab.time : cell_.places[axis]).at(index));
}

// NOLINTBEGIN(bugprone-macro-parentheses)
#define INSTANTIATE(Real)       \
  template class Sampler<Real>; \
  template Evaluation<Real> at_points(const CellGeometry&, Units<Real>);
// NOLINTEND(bugprone-macro-parentheses)
SPINFINITY_EACH_REAL(INSTANTIATE)

}  // namespace spinfinity
