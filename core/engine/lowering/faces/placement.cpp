// A row that holds the fields of one face alone is its domain's own. Every other row is a link: it
// takes any slot on its line of domains, where a stand-in keeps that domain solvable by itself.
#include "engine/lowering/faces/placement.hpp"

#include <algorithm>
#include <map>

#include "engine/lowering/faces/continuity.hpp"
#include "engine/lowering/faces/slots.hpp"
#include "engine/lowering/faces/stated_rows.hpp"
#include "engine/mesh/steps.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

constexpr const char* not_regular =
    "too many conditions: the equations degenerate at an end, and the one solution that is regular "
    "there, or that has a limit at infinity, contradicts this row";

// The domains that follow each other along an axis, from `first` on. Break k follows domain k.
class DomainLine {
 public:
  DomainLine(System& system, const Axis& axis, bool periodic, std::size_t first)
      : system_(system),
        model_(*system.model),
        axis_(axis),
        periodic_(periodic),
        first_(first),
        intervals_(system.mesh.intervals[axis.index]) {}

  void place(std::optional<Continuity>& continuity) {
    auto [ends, jumps] = sort_stated_rows(system_, axis_, periodic_, first_);
    rows_ = std::move(ends);
    jumps_ = std::move(jumps);
    const auto all_local = [&](Side side) {
      return own_conditions(side).size() == rows_.at[side].size();
    };
    const bool linked = size() > 1 || periodic_ || !rows_.free.empty() || !all_local(at_start) ||
                        !all_local(at_end);
    for (const Row& row : model_.rows) {
      if (row.until != no_expr && linked)
        refuse(row.origin, "a boundary row holds only for a while, so space must be one domain");
    }
    analyse(model_.boundary_counts && axis_.index == first_space_axis && !linked);
    std::array<std::size_t, 2> excused{};
    if (!periodic_) {
      excused = count_end_rows(system_, axis_, {&end_face(at_start), &end_face(at_end)},
                               faces_[0].fixed.total(), rows_);
      for (const Side side : both_sides) {
        const Face& face = end_face(side);
        system_.singular_ends[axis_.index][side] |= face.singular;
        system_.closed_ends[axis_.index][side] |= face.inflow.hyperbolic && face.inflow.count() > 0;
      }
      for (SummedRow& row : rows_.implied)
        system_.implied.push_back({axis_.index, std::move(row), not_regular});
    }
    for (std::size_t k = 0; k + (periodic_ ? 0 : 1) < size(); ++k) {
      if (!continuity) continuity.emplace(system_.graph, model_, axis_);
      join(k, *continuity);
    }
    linked ? fill_linked(excused) : fill_alone();
    add_mixtures();
  }

 private:
  [[nodiscard]] std::size_t size() const { return intervals_.size(); }
  [[nodiscard]] std::size_t domain(std::size_t k) const {
    return first_ + k * point_count(system_.mesh.extents(), axis_.index + 1);
  }
  Face& end_face(Side side) {
    return (side == at_start ? faces_.front() : faces_.back()).faces[side];
  }
  [[nodiscard]] double value(Expr constant) const {
    return constant_value<double>(system_.graph, constant);
  }

  [[nodiscard]] std::vector<const GridRow*> own_conditions(Side side) const {
    std::vector<const GridRow*> conditions;
    for (const SummedRow& row : rows_.at[side]) {
      if (is_local(row)) conditions.push_back(&row.shares[0].row);
    }
    return conditions;
  }

  void analyse(bool counted) {
    for (std::size_t k = 0; k < size(); ++k) {
      std::array<FaceSetting, 2> settings;
      const Graph& graph = system_.graph;
      if (!periodic_ && k == 0)
        settings[at_start] = {true, graph.is_infinite(axis_.start), own_conditions(at_start)};
      if (!periodic_ && k + 1 == size())
        settings[at_end] = {true, graph.is_infinite(axis_.end), own_conditions(at_end)};
      faces_.push_back(analyse_faces(system_, domain(k), axis_.index, settings, counted));
      if (faces_[k].fixed.total() != faces_[0].fixed.total()) {
        refuse(model_.origin(), "the order of the system changes at " + break_name(k - 1) +
                                    ", so the domains cannot be joined");
      }
    }
  }

  [[nodiscard]] std::string break_name(std::size_t k) const {
    return k + 1 == size()
               ? "the periodic end of " + axis_.name
               : "the break at " + axis_.name + " = " + shortest(value(intervals_[k].end));
  }

  // The coordinate a little way into an interval from one of its ends.
  [[nodiscard]] double just_inside(std::size_t k, Side side) const {
    const double start = value(intervals_[k].start);
    const double end = value(intervals_[k].end);
    const double at = side == at_start ? start : end;
    const double step =
        1e-9 * (std::isfinite(end - start) ? end - start : 1) + 1e-14 * std::abs(at);
    return side == at_start ? at + step : at - step;
  }

  // Where the flow through a break turns round, neither side stays upwind. Both then give up their
  // equations, and the mean of the two holds. Returns the equations of which that is so.
  std::vector<Row> make_central(std::size_t k, std::size_t next) {
    const Pairing& pairs = faces_[k].all;
    const std::size_t count =
        faces_[k].faces[at_end].inflow.count() + faces_[next].faces[at_start].inflow.count();
    if (faces_[k].fixed.total() > 0 || count != pairs.total() ||
        *std::max_element(pairs.orders.begin(), pairs.orders.end()) > 1) {
      refuse(model_.origin(),
             "the waves at " + break_name(k) +
                 " change direction, which only a system of first order can do at a break");
    }
    std::vector<Row> equations;
    std::copy_if(model_.rows.begin(), model_.rows.end(), std::back_inserter(equations),
                 [](const Row& row) { return row.kind == SPF_ROW_EQUATION; });
    for (const auto& [index, side] : {std::pair(k, at_end), std::pair(next, at_start)}) {
      Inflow& inflow = faces_[index].faces[side].inflow = {};
      for (std::size_t e = 0; e < pairs.orders.size(); ++e) {
        if (pairs.orders[e] == 0) continue;
        inflow.equations.push_back(e);
        inflow.stand_ins.push_back({{pairs.fields[e], 0, side, 1}});
      }
    }
    for (std::size_t e = equations.size(); e-- > 0;) {
      if (pairs.orders[e] == 0) equations.erase(equations.begin() + static_cast<std::ptrdiff_t>(e));
    }
    return equations;
  }

  [[nodiscard]] bool has_speeds_set_by_the_fields(std::size_t k) const {
    return std::ranges::any_of(system_.domains[domain(k)].equations, [&](const GridRow& row) {
      return std::ranges::any_of(row.terms, [&](const Term& term) {
        return term.is_typical && term.orders[axis_.index] > 0;
      });
    });
  }

  void join(std::size_t k, Continuity& continuity) {
    const std::size_t next = (k + 1) % size();
    const Face& below = faces_[k].faces[at_end];
    const Face& above = faces_[next].faces[at_start];
    const std::size_t needed =
        below.inflow.count() + above.inflow.count() + faces_[k].fixed.total();
    const std::size_t count = needed / system_.form.copies;
    std::vector<Row> rows;
    if (grid_moves(system_.graph, axis_) && faces_[k].fixed.total() == 0) {
      std::vector<std::vector<Trace>> waves = below.inflow.stand_ins;
      waves.insert(waves.end(), above.inflow.stand_ins.begin(), above.inflow.stand_ins.end());
      rows = continuity.carried_by(waves, count);
    }
    if (rows.size() < count || !jumps_[k].empty())
      rows = continuity.complete(
          jumps_[k], count, {just_inside(k, at_end), just_inside(next, at_start)}, break_name(k));
    for (const Row* row : jumps_[k]) rows.push_back(*row);
    const bool may_turn =
        (below.inflow.hyperbolic || above.inflow.hyperbolic) && has_speeds_set_by_the_fields(k);
    if (below.other_count || above.other_count || may_turn) {
      for (Row& row : make_central(k, next)) rows.push_back(std::move(row));
    }
    const std::array<Site, 2> sites{{{domain(k), one}, {domain(next), zero}}};
    if (next == 0)
      std::ranges::move(fix_constants_at_seam(system_, axis_, sites, rows),
                        std::back_inserter(links_));
    for (std::size_t copy = 0; copy < system_.form.copies; ++copy) {
      for (const Row& row : rows)
        links_.push_back(lower_at(system_, row, axis_.index, sites, copy, Scaling::none));
    }
  }

  void fill_alone() {
    Slots slots(axis_.index, faces_[0]);
    std::vector<PlacedRow>& placed = system_.domains[first_].placed;
    for (const Side side : both_sides) {
      std::vector<SummedRow>& rows = rows_.at[side];
      const std::vector<std::size_t>& entering = end_face(side).inflow.equations;
      if (!entering.empty()) {
        std::stable_partition(rows.begin(), rows.end(),
                              [&](const SummedRow& row) { return !slots.suits_static_mode(row); });
      }
      for (std::size_t k = 0; k < rows.size(); ++k) {
        const Slot slot =
            k < entering.size() ? slots.take(side, entering[k]) : slots.take_for(side, rows[k]);
        placed.push_back({slot, std::move(rows[k])});
      }
    }
  }

  void fill_linked(const std::array<std::size_t, 2>& excused) {
    const Side preferred = rows_.at[at_end].size() > rows_.at[at_start].size() ? at_end : at_start;
    std::array<bool, 2> stay{};
    for (const Side side : both_sides) {
      std::vector<SummedRow>& rows = rows_.at[side];
      stay[side] = !periodic_ && faces_[0].fixed.total() == 0 &&
                   own_conditions(side).size() == end_face(side).inflow.count();
      if (!stay[side])
        links_.insert(side == at_start ? links_.begin() : links_.end(), rows.begin(), rows.end());
    }
    links_.insert(links_.end(), rows_.free.begin(), rows_.free.end());
    std::size_t used = 0;
    const auto next_link = [&] { return std::move(links_.at(used++)); };
    for (std::size_t k = 0; k < size(); ++k) {
      Slots slots(axis_.index, faces_[k]);
      std::vector<PlacedRow>& placed = system_.domains[domain(k)].placed;
      const std::array<bool, 2> is_end{k == 0, k + 1 == size()};
      for (const Side side : both_sides) {
        const Inflow& inflow = faces_[k].faces[side].inflow;
        for (std::size_t m = 0; m < inflow.count(); ++m) {
          const Slot slot = slots.take(side, inflow.equations[m]);
          placed.push_back(is_end[side] && stay[side]
                               ? PlacedRow{slot, std::move(rows_.at[side][m])}
                               : PlacedRow{slot, next_link(), inflow.stand_ins[m]});
        }
      }
      for (PlacedRow& row : slots.take_the_rest(
               {is_end[at_start] ? excused[at_start] : 0, is_end[at_end] ? excused[at_end] : 0},
               preferred)) {
        row.row = next_link();
        placed.push_back(std::move(row));
      }
    }
  }

  void add_mixtures() {
    for (std::size_t k = 0; k < size(); ++k) {
      for (const Face& face : faces_[k].faces) {
        for (Mixture mixture : face.inflow.mixtures) {
          mixture.replaced.axis = axis_.index;
          system_.domains[domain(k)].mixtures.push_back(mixture);
        }
      }
    }
  }

  System& system_;
  const Model& model_;
  const Axis& axis_;
  bool periodic_;
  std::size_t first_;
  const std::vector<Interval>& intervals_;
  EndRows rows_;
  std::map<std::size_t, std::vector<const Row*>> jumps_;
  std::vector<DomainFaces> faces_;
  std::vector<SummedRow> links_;
};

}  // namespace

void place_rows(System& system, const Axis& axis, bool periodic) {
  std::optional<Continuity> continuity;
  for (std::size_t first = 0; first < system.domains.size(); ++first) {
    if (index_of(system.mesh.extents(), first)[axis.index] == 0)
      DomainLine(system, axis, periodic, first).place(continuity);
  }
}

}  // namespace spinfinity
