#include "engine/accuracy/splitting.hpp"

#include <algorithm>
#include <bit>

#include "engine/accuracy/layers.hpp"
#include "engine/accuracy/spectra.hpp"
#include "foundation/numeric/polynomials.hpp"

namespace spinfinity {
namespace {

// A tail above this says nothing of the solution.
constexpr double unresolved = 1e-3;
constexpr double radians_for_each_node = 0.7, most_pieces = 4096;

// The part of a solution that its high degrees along an axis make.
class HighDegrees {
 public:
  HighDegrees(const System& system, const Expansion& expansion, std::size_t axis)
      : system_(system),
        expansion_(expansion),
        axis_(axis),
        weights_(weights_of(system, coefficient_sizes(system, expansion))),
        units_(chebyshev_extrema<double>(2 * expansion.layout.extents[axis])),
        series_(expansion.layout.extents, grid()),
        cells_(system.mesh.intervals[axis].size()) {
    for (std::size_t cell = 0; cell < expansion.cells.size(); ++cell) {
      if (!system.is_left_out[cell / system.domains.size()])
        cells_[index_of(system.mesh.extents(), cell)[axis]].push_back(cell);
    }
  }

  /// The unit at which it gathers in an interval, if it does.
  std::optional<double> peak(std::size_t interval) {
    const std::vector<double> profile = profile_of(interval);
    const auto top = std::ranges::max_element(profile);
    const std::ptrdiff_t reach = std::ssize(profile) / 4;
    for (auto entry = profile.begin(); entry != profile.end(); ++entry) {
      if (*entry >= 0.3 * *top && std::abs(entry - top) > reach) return std::nullopt;
    }
    return units_[top - profile.begin()];
  }

 private:
  [[nodiscard]] Units<double> grid() const {
    Units<double> units;
    for (const Axis& axis : system_.model->axes)
      units[axis.index] = axis.index == axis_ ? units_ : std::vector{0.0, 0.2, 0.5, 0.8, 1.0};
    return units;
  }

  // Collocation leaves its error in the last few degrees, evenly over the interval.
  [[nodiscard]] double taper(std::size_t degree) const {
    const double place =
        (static_cast<double>(degree) / static_cast<double>(expansion_.layout.extents[axis_]) -
         0.4) /
        0.55;
    return place > 0 && place < 1 ? place * (1 - place) : 0;
  }

  std::vector<double> profile_of(std::size_t interval) {
    const Layout& layout = expansion_.layout;
    const std::size_t inner = point_count(layout.extents, axis_ + 1);
    const std::size_t stride = point_count(series_.extents(), axis_ + 1);
    const std::size_t components = system_.form.components();
    std::vector<double> tapers(layout.points());
    for (std::size_t k = 0; k < tapers.size(); ++k)
      tapers[k] = taper(k / inner % layout.extents[axis_]);
    std::vector<double> profile(units_.size());
    std::vector<double> high(layout.points());
    for (const std::size_t cell : cells_[interval]) {
      for (std::size_t line = 0; line < layout.blocks * layout.fields; ++line) {
        const double weight =
            weights_[line / layout.fields / components * layout.fields + line % layout.fields];
        if (weight == 0) continue;
        const double* coefficients = &expansion_.cells[cell].rounded[line * layout.points()];
        for (std::size_t k = 0; k < high.size(); ++k)
          high[k] = weight * tapers[k] * coefficients[k];
        const std::span<const double> values = series_(high.data());
        for (std::size_t k = 0; k < values.size(); ++k) {
          double& most = profile[k / stride % units_.size()];
          most = std::max(most, std::abs(values[k]));
        }
      }
    }
    return profile;
  }

  const System& system_;
  const Expansion& expansion_;
  std::size_t axis_;
  std::vector<double> weights_, units_;
  SeriesOnGrid<double> series_;
  /// Those of each interval.
  std::vector<std::vector<std::size_t>> cells_;
};

bool is_at_an_end(double peak) { return peak < 0.02 || peak > 0.98; }

// The narrower an interval has had to become, the more levels it gets at once.
std::vector<double> units_toward(double peak, double share_of_the_axis) {
  if (!is_at_an_end(peak)) {
    std::vector<double> units{peak - 0.125, peak + 0.125};
    std::erase_if(units, [](double unit) { return unit < 0.06 || unit > 0.94; });
    return units;
  }
  const int levels =
      std::min(8, 2 + static_cast<int>(-std::log2(std::min(share_of_the_axis, 1.0)) / 4));
  std::vector<double> units = graded_around(std::round(peak), std::ldexp(1.0, -2 * levels), 0.3);
  std::erase_if(units, [](double unit) { return unit < 0 || unit > 1; });
  return units;
}

struct Splitting {
  std::vector<Cut> cuts{};
  /// Where the worst trouble lies.
  double position = 0;
};

// An interval whose high degrees gather at one place is cut toward it, and any other into its
// `pieces`, or more if the equations oscillate too fast for `n` nodes in each.
Splitting split_intervals(const System& system, const Expansion& expansion, const Tails& tails,
                          std::size_t axis, const std::vector<int>& pieces, int n) {
  HighDegrees high_degrees(system, expansion, axis);
  Splitting splitting;
  std::vector<double> positions;
  double worst = 0;
  // What a slab gets wrong at its start, the later ones inherit.
  double inherited = 0;
  for (std::size_t k = 0; k < pieces.size(); ++k) {
    const double level = tails.intervals[axis][k].level;
    if (pieces[k] == 1 || level < inherited) continue;
    const double phase = level > unresolved ? phase_across(system, axis, k) : 0;
    const double for_the_phase = std::min(phase / (radians_for_each_node * n), most_pieces);
    std::optional<double> peak;
    if (for_the_phase <= 2) peak = high_degrees.peak(k);
    const double place = peak.value_or(0.5);
    const std::vector<double> x = positions_in(system, axis, k, {0, place, 1});
    if (level > worst) std::tie(worst, splitting.position) = std::pair(level, x[1]);
    if (axis == time_axis && place < 0.02) inherited = std::max(inherited, 10 * level);
    const std::vector<double> units =
        peak ? units_toward(place, static_cast<double>(std::abs(x[2] - x[0]) /
                                                       system.coefficients.lengths[axis]))
             : even_units(std::bit_ceil(
                   static_cast<unsigned>(std::max<double>(pieces[k], std::ceil(for_the_phase)))));
    std::ranges::copy(positions_in(system, axis, k, units), std::back_inserter(positions));
  }
  splitting.cuts = cuts_at(system, axis, std::move(positions));
  return splitting;
}

bool has_more_kinks(const System& system, const Axis& axis) {
  Graph graph = system.model->graph;
  return break_points(graph, *system.model, axis, Breaks::helpful, {.begun = true}).size() >=
         system.mesh.intervals[axis.index].size();
}

// A slab that cannot follow a wave damps it, so the later slabs look resolved. If the equations
// stay the same and do not damp it, they are not.
bool is_short_of_slabs_throughout(const System& system, const Goal& goal, const Tails& tails) {
  constexpr double far_from_resolved = 0.01;
  const std::vector<Tail>& slabs = tails.intervals[time_axis];
  return goal.has_cheap_slabs && slabs.size() > 1 && system.run_length(0) == slabs.size() &&
         slabs[0].level > far_from_resolved && only_oscillates(system, 0);
}

}  // namespace

std::optional<double> split_axis(const System& system, const Goal& goal, const Expansion& expansion,
                                 const Tails& tails, const Axis& axis, const Decision& asked,
                                 AxisCuts& cuts) {
  const std::vector<int>& pieces = asked.pieces[axis.index];
  // What the equations themselves call for comes first.
  if (!cuts.begun) {
    const std::vector<Cut> layers = layer_cuts(system, axis.index);
    add_cuts(layers, cuts);
    if (!layers.empty() || has_more_kinks(system, axis)) return std::nullopt;
  }
  if (axis.role == Role::time && is_short_of_slabs_throughout(system, goal, tails)) {
    add_cuts(even_cuts(system, std::max(4, std::ranges::max(pieces))), cuts);
    return std::nullopt;
  }
  const Splitting found =
      split_intervals(system, expansion, tails, axis.index, pieces, asked.n[axis.index]);
  add_cuts(found.cuts, cuts);
  return found.cuts.empty() ? std::optional(found.position) : std::nullopt;
}

}  // namespace spinfinity
