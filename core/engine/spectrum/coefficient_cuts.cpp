#include "engine/spectrum/coefficient_cuts.hpp"

#include <algorithm>
#include <set>

#include "engine/accuracy/cuts.hpp"
#include "engine/spectrum/coefficient_series.hpp"
#include "engine/spectrum/contour.hpp"
#include "foundation/expression/sharp_spots.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

constexpr int most_rounds = 14;
// In one coordinate and in more: the longest series, and the domains that a dense solve can bear.
constexpr std::array longest_series{192, 96};
constexpr std::array<std::size_t, 2> most_domains{24, 4};
// Relative to the coefficient: a defect of its series that is no rounding.
constexpr double least_defect = 1e-11;

class CoefficientCuts {
 public:
  explicit CoefficientCuts(System& system)
      : system_(system), kind_(system.model->space().size() > 1 ? 1 : 0) {
    ComplexSplitter split(system.graph);
    for (const PencilRow& row :
         on_contour(system.graph, pencil_rows(system, false), no_expr).rows) {
      for (const PencilTerm& term : row.shares.at(0).terms) {
        if (row.axis == max_axes && system.graph.has(term.mixed, trait::position))
          examine(row, split(term.mixed));
      }
    }
  }

  /// Coordinates along each axis.
  PerAxis<std::set<double>> positions;
  /// Where a feature lies that a series misses altogether.
  std::optional<std::tuple<Origin, std::size_t, double>> missed;

 private:
  void examine(const PencilRow& row, const Parts& coefficient) {
    const CoefficientSeries<double> series = coefficient_series<double>(
        system_, row.domain, coefficient, {}, on_every_axis(longest_series[kind_]), row.origin);
    const Index place = index_of(system_.mesh.extents(), row.domain);
    const auto cut = [&](std::size_t axis, std::vector<double> units) {
      std::erase_if(units, [](double unit) { return unit <= 0 || unit >= 1; });
      if (units.empty()) return;
      for (const double x : positions_in(system_, axis, place[axis], units))
        positions[axis].insert(x);
    };
    const std::optional<Spot> spot = worst_spot(row.domain, coefficient, series);
    for (const Axis& each : system_.model->space()) {
      const std::size_t axis = each.index;
      if (spot && spot->box[axis].width() < 0.01) {
        const Range& units = spot->box[axis];
        cut(axis, {units.middle() - 16 * units.width(), units.middle() + 16 * units.width()});
        missed = {row.origin, axis, positions_in(system_, axis, place[axis], {units.middle()})[0]};
      } else if (!series.is_resolved[axis]) {
        cut(axis, {0.5});
      }
    }
  }

  // That at which the coefficient is furthest from its series, if its last terms do not explain it.
  [[nodiscard]] std::optional<Spot> worst_spot(std::size_t domain, const Parts& coefficient,
                                               const CoefficientSeries<double>& series) const {
    const CellGeometry cell = system_.cell(0, domain);
    SpotSearch search{
        cell.graph, [&](const Symbol& symbol) { return cell.meaning_of(symbol); }, {}, {}};
    for (const Axis& axis : system_.model->space()) {
      search.box[axis.index] = {0, 1};
      search.gaps[axis.index] = 0.05;
    }
    std::optional<Spot> worst;
    double most = (series.is_resolved == on_every_axis(true) ? least_defect : 0.1) *
                  largest_size(series.values);
    for (std::size_t component = 0; component < 2; ++component) {
      std::vector<Spot> spots = search(coefficient[component]);
      // A pole that is real has been cleared, or lies on an end.
      std::erase_if(spots, [](const Spot& spot) { return spot.near_a_pole; });
      Units<double> points;
      for (const Spot& spot : spots) {
        for (std::size_t axis = 0; axis < max_axes; ++axis)
          points[axis].push_back(spot.inside(axis, points[axis].size()));
      }
      if (spots.empty()) continue;
      std::vector<double> own;
      for (const Complex<double>& value : series.values)
        own.push_back(component == 0 ? value.re : value.im);
      const std::vector<double> seen = SeriesAtPoints<double>(series.extents, points)(own.data());
      Units<long double> precise;
      std::ranges::transform(points, precise.begin(), convert_all<long double, double>);
      Evaluation<long double> at = at_points(cell, precise);
      for (std::size_t p = 0; p < spots.size(); ++p) {
        const double defect = magnitude(at(coefficient[component]).at(p) - seen[p]);
        if (defect > most && std::isfinite(defect))
          std::tie(most, worst) = std::pair(defect, spots[p]);
      }
    }
    return worst;
  }

  System& system_;
  std::size_t kind_;
};

}  // namespace

System lower_for_its_coefficients(const Model& model) {
  Refinement refinement;
  for (const Axis& axis : model.space()) refinement[axis.index].begun = axis.may_split;
  for (int round = 0;; ++round) {
    System system = lower(model, refinement);
    const CoefficientCuts found(system);
    Extents counts = system.mesh.extents();
    for (const Axis& axis : model.space()) {
      const std::set<double>& own = found.positions[axis.index];
      if (!axis.may_split) continue;
      for (const Cut& cut : cuts_at(system, axis.index, {own.begin(), own.end()})) {
        refinement[axis.index].cuts.push_back(cut);
        ++counts[axis.index];
      }
    }
    if (counts != system.mesh.extents() && round < most_rounds &&
        point_count(counts) <= most_domains[model.space().size() > 1 ? 1 : 0]) {
      continue;
    }
    if (!found.missed) return system;
    const auto& [origin, index, place] = *found.missed;
    throw Error(Status::numerical, origin,
                "a coefficient changes too quickly for the grid near " + model.axis(index)->name +
                    " = " + brief(place) + "; put break points around it in " +
                    model.axis(index)->key + ".domains");
  }
}

}  // namespace spinfinity
