#include "engine/lowering/faces/frozen.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

#include "foundation/expression/sharp_spots.hpp"

namespace spinfinity {
namespace {

// No two modes should coincide because of it.
constexpr dense::Complex long_wave{0, 0.37L};
// A coefficient that is so much smaller on a face than near it has only rounding left.
constexpr double vanishing = 1e-12;

constexpr double closest = Freezer::very_near_distance;
constexpr std::array depths{0.0, closest, 0.01, 0.47, 0.99, 1 - closest, 1.0};
constexpr std::array usual_samples{0.47, 0.003, 0.11, 0.29, 0.71, 0.89, 0.997};
constexpr std::size_t even_samples = 48;

Units<double> sample_units(const Model& model, std::size_t across) {
  Units<double> units;
  for (const Axis& axis : model.axes) {
    const auto& along = axis.index == across ? depths : usual_samples;
    units[axis.index].assign(along.begin(), along.end());
  }
  return units;
}

std::size_t place_of_depth(Side side, Freezer::Depth depth) {
  return side == at_start ? depth : 2 * Freezer::middle - depth;
}

// Points of a face: the usual ones, evenly spread ones, and those at which a term changes quickly.
Units<double> points_to_try(const CellGeometry& cell, const std::vector<const Term*>& terms,
                            std::size_t across, double depth) {
  SpotSearch search{cell.graph, [&](const Symbol& symbol) { return cell.meaning_of(symbol); },
                    on_every_axis(Range{0, 1}), on_every_axis(1.0 / even_samples)};
  search.box[across] = {depth, depth};
  std::vector<Spot> spots;
  std::set<Expr> seen{one};
  for (const Term* term : terms) {
    PerAxis<Expr> parts = term->factors;
    parts[across] = term->mixed;
    for (const Expr part : parts) {
      if (!seen.insert(part).second) continue;
      std::ranges::move(search(part), std::back_inserter(spots));
      std::ranges::move(search.zeros_of(part), std::back_inserter(spots));
    }
  }
  Units<double> points;
  for (std::size_t axis = 0; axis < max_axes; ++axis) {
    std::vector<double>& along = points[axis];
    along.assign(usual_samples.begin(), usual_samples.end());
    for (std::size_t k = 0; k < even_samples; ++k)
      along.push_back((static_cast<double>(k * (6 * axis + 1) % even_samples) + 0.5) /
                      even_samples);
    // The equations may degenerate at the very ends.
    for (const Spot& spot : spots)
      along.push_back(std::clamp(spot.box[axis].middle(), closest, usual_samples.back()));
    if (axis == across) along.assign(along.size(), depth);
  }
  return points;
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

Freezer::Freezer(const System& system, std::size_t domain, std::size_t axis)
    : system_(system),
      axis_(axis),
      cell_{system.graph, system.whole_time, system.domains[domain].places,
            system.domains[domain].spare_bits},
      sampler_(cell_, sample_units(*system.model, axis)) {}

double Freezer::coefficient(const Term& term, std::size_t sample, std::size_t across) {
  Sampler<double>& at =
      sample < usual_samples.size() ? sampler_ : added_[sample - usual_samples.size()];
  Index index = on_every_axis(sample);
  index[axis_] = across;
  double product = at(term.scale).values[0];
  for (const Expr factor : term.factors) product *= factor == one ? 1 : at(factor).at(index);
  return term.mixed == one ? product : product * at(term.mixed).at(index);
}

std::size_t Freezer::choose_samples(std::span<const GridRow* const> rows, Side side, Depth depth) {
  std::vector<const Term*> terms;
  std::map<std::tuple<const GridRow*, std::size_t, Orders>, std::vector<const Term*>> sums;
  for (const GridRow* row : rows) {
    for (const Term& term : row->terms) {
      if (term.orders != Orders{})
        sums[{row, term.field, term.orders}].push_back(terms.emplace_back(&term));
    }
  }
  const Units<double> points =
      points_to_try(cell_, terms, axis_, depths[place_of_depth(side, depth)]);
  Evaluation<double> at = at_points(cell_, points);
  std::set<std::size_t> chosen;
  for (const auto& sum : sums) {
    std::vector<double> values(points[0].size());
    for (const Term* term : sum.second) {
      std::vector<double> product(values.size(), at(term->scale).at(0));
      PerAxis<Expr> parts =
          term->mixed == one ? term->factors : PerAxis<Expr>{term->mixed, one, one, one};
      for (const Expr part : parts) {
        const Array<double>& factor = at(part);
        for (std::size_t p = 0; p < values.size(); ++p) product[p] *= factor.at(p);
      }
      for (std::size_t p = 0; p < values.size(); ++p)
        values[p] += std::isfinite(product[p]) ? product[p] : 0;
    }
    const auto [low, high] = std::ranges::minmax(std::span(values).first(usual_samples.size()));
    const auto [least, most] = std::ranges::minmax_element(values);
    if (*least < low - (high - low) / 4 || (*least < 0 && low >= 0))
      chosen.insert(least - values.begin());
    if (*most > high + (high - low) / 4 || (*most > 0 && high <= 0))
      chosen.insert(most - values.begin());
  }
  added_.clear();
  for (const std::size_t p : chosen) {
    Units<double> units = sample_units(*system_.model, axis_);
    for (std::size_t axis = 0; axis < max_axes; ++axis) {
      if (axis != axis_ && !units[axis].empty()) units[axis] = {points[axis][p]};
    }
    added_.emplace_back(cell_, std::move(units));
  }
  return usual_samples.size() + added_.size();
}

FrozenRows Freezer::operator()(std::span<const GridRow* const> rows, Side side, Depth depth,
                               std::size_t sample) {
  FrozenRows frozen{rows.size(), system_.form.fields};
  for (std::size_t r = 0; r < rows.size(); ++r) {
    const std::size_t first = frozen.terms.size();
    for (const Term& term : rows[r]->terms) {
      double value = coefficient(term, sample, place_of_depth(side, depth));
      if (depth == on_face && value != 0 && (term.factors[axis_] != one || term.mixed != one)) {
        const double ratio =
            std::abs(value / coefficient(term, sample, place_of_depth(side, near)));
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

bool Freezer::varies(std::span<const GridRow* const> rows) const {
  const auto along_the_face = static_cast<Traits>(trait::position & ~trait::along(axis_));
  // The speed of a slab with no map is constant.
  const auto changes = [&](Expr expr) {
    const Node node = system_.graph[expr];
    return (node.traits & along_the_face) != 0 &&
           !(node.op == Op::symbol && node.code == Symbol::speed);
  };
  for (const GridRow* row : rows) {
    for (const Term& term : row->terms) {
      if (term.mixed != one || std::any_of(term.factors.begin(), term.factors.end(), changes))
        return true;
    }
  }
  return false;
}

}  // namespace spinfinity
