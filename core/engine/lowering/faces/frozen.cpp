#include "engine/lowering/faces/frozen.hpp"

#include <algorithm>
#include <numeric>

namespace spinfinity {
namespace {

// No two modes should coincide because of it.
constexpr dense::Complex long_wave{0, 0.37L};
// A coefficient that is so much smaller on a face than near it has only rounding left.
constexpr double vanishing = 1e-12;

Units<double> sample_units(const Model& model, std::size_t across) {
  constexpr double closest = Freezer::very_near_distance;
  Units<double> units;
  for (const Axis& axis : model.axes) {
    units[axis.index] = axis.index == across
                            ? std::vector{0.0, closest, 0.01, 0.47, 0.99, 1 - closest, 1.0}
                            : std::vector{0.47, 0.003, 0.11, 0.29, 0.71, 0.89, 0.997};
  }
  return units;
}

}  // namespace

bool FrozenRows::is_finite() const {
  return std::all_of(terms.begin(), terms.end(),
                     [](const FrozenTerm& term) { return std::isfinite(term.value); });
}

int FrozenRows::order() const {
  int highest = 0;
  for (const FrozenTerm& term : terms) highest = std::max(highest, term.across);
  return highest;
}

int FrozenRows::order(std::size_t row) const {
  int highest = -1;
  for (const FrozenTerm& term : terms)
    highest = std::max(highest, term.row == row ? term.across : -1);
  return highest;
}

bool FrozenRows::evolves(std::size_t row) const {
  return std::any_of(terms.begin(), terms.end(),
                     [&](const FrozenTerm& term) { return term.row == row && term.in_time > 0; });
}

std::vector<dense::Rows> FrozenRows::symbol(long double z, int degree, bool uniform) const {
  std::vector<dense::Rows> powers(degree + 1, dense::Rows(rows, fields));
  for (const FrozenTerm& term : terms) {
    dense::Complex value = term.value * (term.in_time > 0 ? z : 1);
    for (int k = 0; k < term.along; ++k) value *= uniform ? dense::Complex() : long_wave;
    powers[term.across](term.row, term.field) += value;
  }
  return powers;
}

Freezer::Freezer(const System& system, const SlabFormulas& slab, std::size_t domain,
                 std::size_t axis)
    : system_(system),
      axis_(axis),
      sampler_({system.graph, slab, system.domains[domain].places},
               sample_units(*system.model, axis)) {}

double Freezer::coefficient(const Term& term, const Index& index) {
  double product = sampler_(term.scale).values[0];
  for (const Expr factor : term.factors) product *= factor == one ? 1 : sampler_(factor).at(index);
  return term.mixed == one ? product : product * sampler_(term.mixed).at(index);
}

FrozenRows Freezer::operator()(std::span<const LinearRow* const> rows, Side side, Depth depth,
                               std::size_t sample) {
  const auto index_at = [&](Depth inward) {
    Index index = on_every_axis(sample);
    index[axis_] = side == at_start ? inward : 2 * middle - inward;
    return index;
  };
  FrozenRows frozen{rows.size(), system_.form.fields};
  for (std::size_t r = 0; r < rows.size(); ++r) {
    const std::size_t first = frozen.terms.size();
    for (const Term& term : rows[r]->terms) {
      double value = coefficient(term, index_at(depth));
      if (depth == on_face && value != 0 && (term.factors[axis_] != one || term.mixed != one)) {
        const double ratio = std::abs(value / coefficient(term, index_at(near)));
        if (ratio < vanishing) value = 0;
        if (ratio > 1 / vanishing && std::isfinite(ratio)) value *= HUGE_VAL;
      }
      const int in_all = std::accumulate(term.orders.begin(), term.orders.end(), 0);
      const FrozenTerm own{r,
                           term.field,
                           term.orders[time_axis],
                           term.orders[axis_],
                           in_all - term.orders[time_axis] - term.orders[axis_],
                           value};
      const auto same =
          std::find_if(frozen.terms.begin() + first, frozen.terms.end(), [&](const auto& other) {
            return std::tie(other.field, other.in_time, other.across, other.along) ==
                   std::tie(own.field, own.in_time, own.across, own.along);
          });
      if (same == frozen.terms.end()) {
        frozen.terms.push_back(own);
      } else {
        same->value =
            std::abs(same->value + value) < 1e-14 * std::abs(value) ? 0 : same->value + value;
      }
    }
  }
  std::erase_if(frozen.terms, [](const FrozenTerm& term) { return term.value == 0; });
  return frozen;
}

bool Freezer::varies(std::span<const LinearRow* const> rows) const {
  const auto along_the_face = static_cast<Traits>(trait::position & ~trait::along(axis_));
  // The speed of a slab with no map is constant.
  const auto changes = [&](Expr expr) {
    const Node node = system_.graph[expr];
    return (node.traits & along_the_face) != 0 &&
           !(node.op == Op::symbol && node.code == Symbol::speed);
  };
  for (const LinearRow* row : rows) {
    for (const Term& term : row->terms) {
      if (term.mixed != one || std::any_of(term.factors.begin(), term.factors.end(), changes))
        return true;
    }
  }
  return false;
}

}  // namespace spinfinity
