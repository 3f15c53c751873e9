#include "engine/solution/merging.hpp"

#include <algorithm>

#include "engine/solution/geometry.hpp"
#include "foundation/numeric/polynomials.hpp"
#include "foundation/numeric/series.hpp"

namespace spinfinity {
namespace {

// From values at the extrema of a Chebyshev polynomial to coefficients. The nodes as rounded are
// close enough to those, and the general way would take the cube of their number.
template <class Real>
LineMap<Real> from_extrema(std::size_t degree, bool transposed) {
  const std::vector<Real> units = chebyshev_extrema<Real>(degree);
  std::vector<Real> cosines(2 * degree);
  for (std::size_t k = 0; k <= degree; ++k)
    cosines[k] = cosines[(2 * degree - k) % (2 * degree)] = (2 - 4 * units[k]) / degree;
  LineMap<Real> map;
  Matrix<Real>& matrix = transposed ? map.transposed : map.matrix;
  matrix = {degree + 1, degree + 1};
  const Real half = 0.5;
  for (std::size_t i = 0; i <= degree; ++i) {
    // The angle is j (degree - k), for the coefficient j and the point k.
    std::size_t angle = transposed ? 0 : i * degree % (2 * degree);
    const std::size_t step = transposed ? degree - i : 2 * degree - i;
    for (std::size_t k = 0; k <= degree; ++k) {
      matrix(i, k) = i % degree == 0 ? half * cosines[angle] : cosines[angle];
      angle += angle + step < 2 * degree ? step : step - 2 * degree;
    }
    matrix(i, 0) *= half;
    matrix(i, degree) *= half;
  }
  return map;
}

template <class Real>
class Merger {
 public:
  Merger(const Solution& solution, const Part& part, Part& merged,
         const std::vector<bool>& must_converge, const MergeLimits& limits)
      : part_(part),
        merged_(merged),
        must_converge_(must_converge),
        limits_(limits),
        import_(solution.graph, graph_),
        fine_(graph_, import_, solution, part),
        coarse_(graph_, import_, solution, merged),
        layout_(solution.layout_of(part, part.cells[0])),
        sizes_(part.sets) {
    for (const Cell& cell : part.cells) {
      for_each_converging(layout_, [&](std::size_t set, std::size_t first) {
        sizes_[set] =
            std::max(sizes_[set], largest(&cell.coefficients.rounded[first], layout_.points()));
      });
    }
    for (const AxisGeometry& side : fine_.cell(0)) axes_.push_back(side.axis);
    if (axes_[0] == time_axis) start_ = constant_value<Real>(graph_, fine_.cell(0)[0].start);
  }

  bool run() {
    Layout layout = layout_;
    for (const std::size_t axis : axes_)
      layout.extents[axis] = std::min(layout.extents[axis], limits_.degree + 1);
    std::vector<std::vector<Real>> series;
    for (bool grew = true; grew;) {
      series = expand(layout);
      const PerAxis<std::size_t> needed = needed_terms(layout, series);
      grew = false;
      for (const std::size_t axis : axes_) {
        std::size_t& terms = layout.extents[axis];
        if (!is_cut(axis) || needed[axis] + 2 + terms / 16 <= terms) continue;
        const std::size_t room =
            static_cast<std::size_t>(limits_.points) / (layout.points() / terms);
        const std::size_t more = std::min({2 * terms - 1, limits_.degree + 2, room});
        if (more <= terms) return false;
        terms = more;
        grew = true;
      }
      if (!grew) return store(layout, needed, series);
    }
    return false;
  }

 private:
  /// Some of a list of points, with their units in the interval that holds them.
  struct PointGroup {
    std::vector<std::size_t> members{};
    std::vector<Real> units{};
  };

  [[nodiscard]] bool is_cut(std::size_t axis) const {
    return part_.mesh[axis] > merged_.mesh[axis];
  }

  template <class Visit>
  void for_each_converging(const Layout& layout, Visit visit) const {
    for (std::size_t line = 0; line < layout.blocks * layout.fields; ++line) {
      if (must_converge_[line % layout.fields])
        visit(line / layout.fields / part_.components, line * layout.points());
    }
  }

  // Where units of one cell of `from` lie among the intervals of `to`, along one of their sides.
  std::map<std::size_t, PointGroup> group_by_interval(PartGeometry& from, std::size_t cell,
                                                      PartGeometry& to, const Extents& mesh,
                                                      std::size_t side,
                                                      const std::vector<Real>& units) {
    const std::size_t axis = axes_[side];
    const std::size_t stride = point_count(mesh, axis + 1);
    std::map<std::size_t, PointGroup> found;
    const std::vector<Real> times(units.size(), start_);
    const std::vector<Real> places = evaluate_at(graph_, from.cell(cell)[side].place, units, times);
    for (std::size_t p = 0; p < units.size(); ++p) {
      // Along an axis that is not cut, the units are the same.
      const std::size_t interval = is_cut(axis) ? to.interval_at(side, places[p], start_)
                                   : axis == time_axis
                                       ? cell / (&from == &fine_ ? part_.domains() : 1)
                                       : 0;
      found[interval].members.push_back(p);
      found[interval].units.push_back(is_cut(axis) ? places[p] : units[p]);
    }
    for (auto& [interval, group] : found) {
      if (is_cut(axis))
        group.units = units_of(graph_, to.cell(interval * stride)[side], group.units,
                               std::vector<Real>(group.units.size(), start_));
    }
    return found;
  }

  // The values of one part's cells on a grid of the other's cell.
  template <class Coefficients>
  std::vector<Real> values_on(PartGeometry& from, std::size_t cell, const Units<Real>& units,
                              PartGeometry& to, const Extents& mesh, const Layout& layout,
                              Coefficients coefficients_of) {
    PerAxis<std::map<std::size_t, PointGroup>> along =
        on_every_axis(std::map<std::size_t, PointGroup>{{0, {{0}}}});
    Extents box = one_point;
    for (std::size_t side = 0; side < axes_.size(); ++side) {
      along[axes_[side]] = group_by_interval(from, cell, to, mesh, side, units[axes_[side]]);
      box[axes_[side]] = units[axes_[side]].size();
    }
    std::vector<Real> values(layout.blocks * layout.fields * point_count(box));
    for (const auto& [slab, in_time] : along[time_axis]) {
      for (const auto& [domain, in_space] : along[first_space_axis]) {
        SeriesOnGrid<Real> series(layout.extents, {in_time.units, in_space.units});
        const Real* coefficients = coefficients_of(offset_of(mesh, {slab, domain}));
        for (std::size_t line = 0; line < layout.blocks * layout.fields; ++line) {
          const Real* found = series(coefficients + line * layout.points()).data();
          for (const std::size_t i : in_time.members) {
            for (const std::size_t j : in_space.members)
              values[line * point_count(box) + offset_of(box, {i, j})] = *found++;
          }
        }
      }
    }
    return values;
  }

  // [merged cell][coefficient]
  std::vector<std::vector<Real>> expand(const Layout& layout) {
    Units<Real> units;
    PerAxis<LineMap<Real>> maps;
    typename TensorProduct<Real>::Maps used{};
    for (const std::size_t axis : axes_) {
      units[axis] = chebyshev_extrema<Real>(layout.extents[axis] - 1);
      used[axis] =
          &(maps[axis] = from_extrema<Real>(layout.extents[axis] - 1, axis == axes_.back()));
    }
    std::vector<std::vector<Real>> series;
    std::vector<Real> store;
    TensorProduct<Real> product;
    for (std::size_t cell = 0; cell < merged_.cells.size(); ++cell) {
      std::vector<Real>& values = series.emplace_back(
          values_on(coarse_, cell, units, fine_, part_.mesh, layout_, [&](std::size_t k) {
            return read_numbers(part_.cells[k].coefficients, 0, layout_.size(), store);
          }));
      for (std::size_t first = 0; first < values.size(); first += layout.points())
        std::copy_n(product(used, layout.extents, &values[first]), layout.points(), &values[first]);
    }
    return series;
  }

  PerAxis<std::size_t> needed_terms(const Layout& layout,
                                    const std::vector<std::vector<Real>>& series) const {
    const double noise = std::max(limits_.error / 30, limits_.own_error / 4);
    PerAxis<std::size_t> needed{};
    for (const std::vector<Real>& cell : series) {
      for_each_converging(layout, [&](std::size_t set, std::size_t first) {
        for_each_index(layout.extents, [&](const Index& index, std::size_t offset) {
          if (magnitude(cell[first + offset]) <= noise * sizes_[set]) return;
          for (const std::size_t axis : axes_)
            needed[axis] = std::max(needed[axis], index[axis] + 1);
        });
      });
    }
    return needed;
  }

  // Cuts the series short, and checks them in every cell of the part, since their own nodes may
  // have missed a narrow one.
  bool store(const Layout& full, const PerAxis<std::size_t>& needed,
             std::vector<std::vector<Real>>& series) {
    Layout layout = full;
    for (const std::size_t axis : axes_) {
      if (is_cut(axis))
        layout.extents[axis] =
            std::min(full.extents[axis], std::max<std::size_t>(needed[axis] + 2, 4));
    }
    for (std::vector<Real>& cell : series) {
      std::vector<Real> kept;
      for (std::size_t line = 0; line < layout.blocks * layout.fields; ++line) {
        for_each_index(layout.extents, [&](const Index& index, std::size_t /*offset*/) {
          kept.push_back(cell[line * full.points() + offset_of(full.extents, index)]);
        });
      }
      cell = std::move(kept);
    }
    const double error = largest_difference(layout, series);
    if (!(error <= 3 * limits_.error)) return false;
    for (std::size_t k = 0; k < series.size(); ++k) {
      Cell& cell = merged_.cells[k];
      cell.coefficients = as_numbers(std::move(series[k]));
      cell.error_estimate =
          error + std::ranges::max(part_.cells, {}, &Cell::error_estimate).error_estimate;
      for (std::size_t side = 0; side < axes_.size(); ++side)
        cell.axes[side].nodes = chebyshev_extrema<double>(layout.extents[axes_[side]] - 1);
    }
    return true;
  }

  double largest_difference(const Layout& layout, const std::vector<std::vector<Real>>& series) {
    Units<Real> units;
    for (const std::size_t axis : axes_)
      units[axis] = {Real(0.03), Real(0.31), Real(0.58), Real(0.97)};
    SeriesOnGrid<Real> own(layout_.extents, units);
    const Layout checked{layout.blocks, layout.fields, own.extents()};
    std::vector<Real> store;
    double most = 0;
    for (std::size_t cell = 0; cell < part_.cells.size(); ++cell) {
      const std::vector<Real> from_merged =
          values_on(fine_, cell, units, coarse_, merged_.mesh, layout,
                    [&](std::size_t k) { return series[k].data(); });
      const Real* coefficients =
          read_numbers(part_.cells[cell].coefficients, 0, layout_.size(), store);
      for_each_converging(checked, [&](std::size_t set, std::size_t first) {
        const std::span<const Real> values =
            own(coefficients + first / checked.points() * layout_.points());
        for (std::size_t p = 0; p < values.size() && sizes_[set] > 0; ++p)
          most = std::max(most, magnitude(values[p] - from_merged[first + p]) / sizes_[set]);
      });
    }
    return most;
  }

  const Part& part_;
  Part& merged_;
  const std::vector<bool>& must_converge_;
  MergeLimits limits_;
  Graph graph_;
  Rewriter import_;
  PartGeometry fine_, coarse_;
  Layout layout_;
  /// For each data set, the largest coefficient.
  std::vector<double> sizes_;
  std::vector<std::size_t> axes_;
  Real start_ = 0;
};

}  // namespace

std::optional<Part> merge(const Solution& solution, const Part& part, Part merged,
                          const std::vector<bool>& must_converge, const MergeLimits& limits) {
  merged.fields = part.fields;
  merged.sets = part.sets;
  merged.components = part.components;
  merged.scalar_names = part.scalar_names;
  merged.scalars = part.scalars;
  const bool converges = solution.digits > 16
                             ? Merger<Big>(solution, part, merged, must_converge, limits).run()
                             : Merger<double>(solution, part, merged, must_converge, limits).run();
  return converges ? std::optional(std::move(merged)) : std::nullopt;
}

}  // namespace spinfinity
