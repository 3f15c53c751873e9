#include "engine/accuracy/unseen.hpp"

#include <algorithm>
#include <bit>
#include <map>
#include <numeric>
#include <set>

#include "engine/accuracy/layers.hpp"
#include "engine/accuracy/sampled_inputs.hpp"
#include "engine/accuracy/spectra.hpp"
#include "foundation/expression/sharp_spots.hpp"
#include "foundation/numeric/polynomials.hpp"

namespace spinfinity {
namespace {

// A feature covers several spots, and a few of the worst are confirmed in more digits.
constexpr double spots_in_a_feature = 10;
constexpr std::size_t most_confirmations = 48;

// The spot with the most effect in one interval.
struct WorstSpot {
  double effect = 0;
  Range units{};
  bool is_a_wave = false;
};

class FeatureSearch {
 public:
  // `grid` is the system whose nodes these are: an initial problem's are its parent's.
  FeatureSearch(const System& grid, const Expansion& expansion)
      : grid_(grid), expansion_(expansion) {}

  void scan(const System& system) {
    system_ = &system;
    std::set<std::tuple<Expr, PerAxis<Expr>, const GridRow*, std::size_t>> done;
    for_each_input(
        system, expansion_.sets * system.form.columns_per_set, [&](const SampledInput& input) {
          // A formula of time alone is the same in every inner domain.
          const bool is_own = system.graph.has(input.expr, trait::space) || input.domain == 0 ||
                              input.domain + 1 == system.domains.size();
          const std::size_t field = input.row == nullptr ? input.field : 0;
          if (!done.emplace(input.expr, input.at, is_own ? input.row : nullptr, field).second)
            return;
          const bool in_time = system.graph.has(input.expr, trait::time) &&
                               input.at[time_axis] == no_expr &&
                               (!system.is_autonomous || system.model->crowds_the_end());
          for (std::size_t slab = 0; slab < (in_time ? system.mesh.slabs.size() : 1); ++slab)
            examine(input, slab);
        });
    for (const System& child : system.initial_systems) {
      if (child.model != nullptr) scan(child);
    }
  }

  /// [axis][interval]
  PerAxis<std::map<std::size_t, WorstSpot>> worst_spots;

 private:
  void examine(const SampledInput& input, std::size_t slab) {
    const CellGeometry cell = system_->cell(slab, input.domain);
    SpotSearch search{
        cell.graph, [&](const Symbol& symbol) { return cell.meaning_of(symbol); }, {}, {}};
    for (const Axis& axis : system_->model->axes) {
      const Expr at = input.at[axis.index];
      search.box[axis.index] = {0, 1};
      if (at != no_expr)
        search.box[axis.index].low = search.box[axis.index].high =
            constant_value<double>(cell.graph, at);
      search.gaps[axis.index] = 1.6 / expansion_.n[axis.index];
    }
    std::vector<Spot> spots = search(input.expr);
    if (spots.empty()) return;
    Units<double> nodes = expansion_.nodes_of(grid_.mesh, input.domain);
    for (std::size_t axis = 0; axis < max_axes; ++axis) {
      if (search.box[axis].width() == 0) nodes[axis] = {search.box[axis].low};
    }
    const auto share_of_a_gap = [&](const Spot& spot) {
      double least = 1;
      for (std::size_t axis = 0; axis < max_axes; ++axis) {
        if (spot.box[axis].width() > 0)
          least = std::min(least, spot.box[axis].width() / search.gaps[axis]);
      }
      return least;
    };
    // Toward a true pole or a kink, the spots shrink as far as they can.
    const Spot narrowest = std::ranges::min(spots, {}, share_of_a_gap);
    const bool is_smooth = share_of_a_gap(narrowest) > 1e-13;
    std::optional<Spot> spike;
    const auto rank = [&](const Spot& spot) {
      return spot.near_a_pole && !is_smooth ? 1 : share_of_a_gap(spot);
    };
    if (const Spot least = std::ranges::min(spots, {}, rank);
        input.row != nullptr && rank(least) > 1e-13 && rank(least) < 0.01)
      spike = least;
    // No polynomial follows a pole on a singular end, and none needs to.
    const Index place = index_of(grid_.mesh.extents(), input.domain);
    std::erase_if(spots, [&](const Spot& spot) {
      return input.row != nullptr && !is_smooth && spot.near_a_pole &&
             is_at_a_singular_end(spot, nodes, place);
    });
    if (!spots.empty()) compare(input, slab, nodes, spots, spike, search.gaps);
  }

  // It lies beyond the nodes, or is about as wide as it is far from the end.
  [[nodiscard]] bool is_at_a_singular_end(const Spot& spot, const Units<double>& nodes,
                                          const Index& place) const {
    return std::ranges::any_of(system_->model->space(), [&](const Axis& each) {
      const std::size_t axis = each.index;
      const std::array<bool, 2>& singular = grid_.singular_ends[axis];
      const double unit = spot.box[axis].middle();
      const double reach = 8 * spot.box[axis].width();
      return (singular[at_start] && place[axis] == 0 &&
              unit < std::max(nodes[axis].front(), reach < 1 ? reach : 0)) ||
             (singular[at_end] && place[axis] + 1 == grid_.mesh.extents()[axis] &&
              unit > std::min(nodes[axis].back(), reach < 1 ? 1 - reach : 1));
    });
  }

  // Compares the input with its interpolant at the spots.
  void compare(const SampledInput& input, std::size_t slab, const Units<double>& nodes,
               const std::vector<Spot>& spots, const std::optional<Spot>& spike,
               const PerAxis<double>& gaps) {
    const CellGeometry cell = system_->cell(slab, input.domain);
    Sampler<double> on_nodes(cell, nodes);
    Array<double> series = on_nodes(input.expr);
    if (!std::isfinite(largest(series.values))) return;
    Units<double> points;
    for (const Spot& spot : spots) {
      for (std::size_t axis = 0; axis < max_axes; ++axis)
        points[axis].push_back(spot.inside(axis, points[axis].size()));
    }
    const double size = largest(series.values);
    const auto [from_the_tail, is_flat] = to_series(series, nodes);
    // A node that happens to lie on a spike gives the interpolant a tail, and still misses its
    // width.
    double expected = spike ? std::min(from_the_tail, 0.1 * size) : from_the_tail;
    // A finer grid sees little more of a smooth feature whose series has not begun to fall.
    if (is_flat && input.row == nullptr && !cell.graph.has(input.expr, trait::piecewise))
      expected /= 8;
    const std::vector<double> seen =
        SeriesAtPoints<double>(series.extents, points)(series.values.data());
    Evaluation<double> at = at_points(cell, points);
    const Array<double>& truth = at(input.expr);

    const Response response =
        response_to(input, cell, on_nodes, std::max(size, largest(truth.values)));
    std::vector<std::pair<double, std::size_t>> suspects;
    for (std::size_t p = 0; p < spots.size(); ++p) {
      const double defect = std::abs(truth.at(p) - seen[p]);
      if (!std::isfinite(defect)) continue;
      // However small, a wave that the nodes do not follow may be in resonance.
      const bool is_a_source = input.row != nullptr && input.term == nullptr;
      if (is_flat && is_a_source && spots[p].is_a_wave) {
        if (p % (spots.size() / most_confirmations + 1) != 0) continue;
        suspects.emplace_back(response.effect_of_a_wave(defect / detuning_at(cell, spots[p])), p);
      } else if (defect > expected) {
        suspects.emplace_back(response.effect(defect, spots[p]), p);
      }
    }
    std::ranges::sort(suspects, std::greater<>());
    suspects.resize(std::min(suspects.size(), most_confirmations));
    // It may be no more than a formula that cancels in double.
    const PrecisionScope scope(320 + cell.spare_bits);
    for (const auto& [effect, p] : suspects) {
      Units<Big> point;
      for (std::size_t axis = 0; axis < max_axes; ++axis) point[axis] = {Big(points[axis][p])};
      const double defect = magnitude(at_points(cell, point)(input.expr).values[0] - seen[p]);
      if (!(defect > std::abs(truth.at(p) - seen[p]) / 2)) continue;
      return record(input, slab, spike && expected < from_the_tail ? *spike : spots[p], effect,
                    gaps);
    }
  }

  [[nodiscard]] double detuning_at(const CellGeometry& cell, const Spot& spot) const {
    Units<double> corners;
    for (std::size_t axis = 0; axis < max_axes; ++axis)
      corners[axis] = {spot.box[axis].low, spot.box[axis].high};
    Evaluation<double> at = at_points(cell, std::move(corners));
    PerAxis<long double> point{};
    PerAxis<double> radians{};
    for (const Axis& axis : system_->model->axes) {
      const Array<double>& ends = at(cell.meaning_of({Symbol::coordinate, axis.index}));
      point[axis.index] = std::midpoint(ends.at(0), ends.at(1));
      if (const double width = std::abs(ends.at(1) - ends.at(0)); width > 0)
        radians[axis.index] = 1.5 / width;
    }
    return detuning(*system_, point, radians);
  }

  struct SeriesTail {
    /// The defect that the last coefficients lead one to expect.
    double defect;
    /// They are above round-off, and hardly below those of half their degree.
    bool is_flat;
  };

  static SeriesTail to_series(Array<double>& array, const Units<double>& nodes) {
    const double size = largest(array.values);
    std::size_t count = 0;
    for (std::size_t axis = 0; axis < max_axes; ++axis) {
      if (array.extents[axis] == 1) continue;
      const std::vector<double> values = array.values;
      LineMap<double>{Interpolation<double>(nodes[axis]).to_chebyshev()}.apply(
          axis, array.extents, values.data(), array.values.data());
      count += array.extents[axis];
    }
    PerAxis<double> tails{};
    PerAxis<double> halves{};
    for_each_index(array.extents, [&](const Index& index, std::size_t offset) {
      for (std::size_t axis = 0; axis < max_axes; ++axis) {
        const std::size_t terms = array.extents[axis];
        if (terms == 1 || (2 * index[axis] < terms && index[axis] + 3 < terms)) continue;
        double& most = (index[axis] + 3 >= terms ? tails : halves)[axis];
        most = std::max(most, std::abs(array.values[offset]));
      }
    });
    const double round_off = 8 * epsilon<double>() * size;
    SeriesTail tail{static_cast<double>(30 + count) * (std::ranges::max(tails) + round_off), false};
    for (std::size_t axis = 0; axis < max_axes; ++axis)
      tail.is_flat |= tails[axis] > std::max(10 * round_off, halves[axis] / 10);
    return tail;
  }

  // What a defect of an input does to the solution. A derivative along an axis spreads it, so that
  // only its integral along that axis counts.
  struct Response {
    /// For each axis, to a defect of 1 all along it; and to one that nothing spreads.
    PerAxis<double> spread = on_every_axis(HUGE_VAL);
    double local = HUGE_VAL;
    double size = 0;

    [[nodiscard]] double effect(double defect, const Spot& spot) const {
      double change = local;
      for (std::size_t axis = 0; axis < max_axes; ++axis) {
        if (spot.box[axis].width() > 0)
          change = std::min(
              change, std::min(1.0, spots_in_a_feature * spot.box[axis].width()) * spread[axis]);
      }
      change *= defect;
      return change < size ? change / size : 1;
    }

    [[nodiscard]] double effect_of_a_wave(double defect) const {
      double change = std::isfinite(local) ? local : 0;
      for (const double along : spread)
        change = std::isfinite(along) ? std::max(change, along) : change;
      return std::min(change * defect / size, 1.0);
    }
  };

  Response response_to(const SampledInput& input, const CellGeometry& cell,
                       Sampler<double>& on_nodes, double own_size) {
    if (input.row == nullptr) return {.local = 1, .size = size_of(input.set, input.field)};
    const auto on_the_nodes = [&](const Term& term) {
      double size = largest(on_nodes(term.scale).values) * largest(on_nodes(term.mixed).values);
      for (const Expr part : term.factors) size *= largest(on_nodes(part).values);
      return size;
    };
    double weight = 1;
    if (input.term != nullptr) {
      // Another factor may be a pulse that the nodes miss as well.
      weight = largest(on_nodes(input.term->scale).values) * size_of(0, input.term->field);
      for (const Expr part : input.term->factors) {
        const double size = part == input.expr ? 1 : largest(on_nodes(part).values);
        weight *= size < 1e-6 ? 1 : size;
      }
    }
    // The row's terms, for fields of their own size that change across the whole axis.
    PerAxis<double> along{};
    double all = 0;
    for (const Term& term : input.row->terms) {
      const double size = on_the_nodes(term) * size_of(input.set, term.field);
      if (!std::isfinite(size)) continue;
      all = std::max(all, size);
      for (std::size_t axis = 0; axis < max_axes; ++axis) {
        if (term.orders[axis] > 0 && input.at[axis] == no_expr)
          along[axis] = std::max(along[axis], size * std::pow(share_of(cell, input.domain, axis),
                                                              term.orders[axis] - 1));
      }
    }
    if (input.is_inside && own_size > 0) weight = all / own_size;
    Response response{.size = 1};
    for (std::size_t axis = 0; axis < max_axes; ++axis)
      response.spread[axis] = weight / along[axis];
    if (along == PerAxis<double>{}) response.local = weight / all;
    return response;
  }

  [[nodiscard]] double share_of(const CellGeometry& cell, std::size_t domain,
                                std::size_t axis) const {
    const Interval& interval = system_->mesh.interval(domain, axis);
    const double width = constant_value<double>(cell.graph, interval.end) -
                         constant_value<double>(cell.graph, interval.start);
    return std::min(1.0,
                    static_cast<double>(std::abs(width) / system_->coefficients.lengths[axis]));
  }

  // In the field's own unit. An initial problem's fields are taken to be as large as the solution.
  double size_of(std::size_t set, std::size_t field) {
    if (sizes_.empty()) sizes_ = measures_of(grid_, coefficient_sizes(grid_, expansion_));
    const std::size_t fields = expansion_.layout.fields;
    const double size = system_ == &grid_ ? sizes_[set * fields + field % fields]
                                          : largest(&sizes_[set * fields], fields);
    return std::max(1e-200, std::ldexp(size, grid_.scales.common - system_->scales.of(field)));
  }

  void record(const SampledInput& input, std::size_t slab, const Spot& spot, double effect,
              const PerAxis<double>& gaps) {
    const Index place = index_of(grid_.mesh.extents(), slab * grid_.domains.size() + input.domain);
    for (std::size_t axis = 0; axis < max_axes; ++axis) {
      const double width = spot.box[axis].width();
      if (width == 0 || width > 2 * gaps[axis]) continue;
      WorstSpot& worst = worst_spots[axis][place[axis]];
      if (effect > worst.effect) worst = {effect, spot.box[axis], spot.is_a_wave};
    }
  }

  const System& grid_;
  const Expansion& expansion_;
  const System* system_ = nullptr;
  std::vector<double> sizes_;
};

std::vector<double> units_for(const WorstSpot& worst, int n) {
  const double width = worst.units.width();
  if (!worst.is_a_wave) return graded_around(worst.units.middle(), std::min(4 * width, 0.125), 0.3);
  return even_units(std::bit_ceil(static_cast<unsigned>(std::clamp(1 / (width * n), 2.0, 64.0))));
}

}  // namespace

Unseen find_unseen(const System& system, const Expansion& expansion, double goal) {
  FeatureSearch search(system, expansion);
  search.scan(system);
  Unseen unseen;
  for (std::size_t axis = 0; axis < max_axes; ++axis) {
    std::vector<double> positions;
    for (const auto& [interval, worst] : search.worst_spots[axis]) {
      unseen.effects[axis] = std::max(unseen.effects[axis], worst.effect);
      if (worst.effect <= goal) continue;
      std::vector<double> units = units_for(worst, expansion.n[axis]);
      std::erase_if(units, [](double unit) { return unit <= 0 || unit >= 1; });
      std::ranges::copy(positions_in(system, axis, interval, units), std::back_inserter(positions));
    }
    if (!positions.empty()) unseen.cuts[axis] = cuts_at(system, axis, std::move(positions));
  }
  return unseen;
}

}  // namespace spinfinity
