#include "engine/lowering/faces/ends.hpp"

#include <algorithm>

#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

class EndCount {
 public:
  EndCount(const System& system, const Axis& axis, const std::array<Face*, 2>& faces,
           std::size_t static_modes, EndRows& rows)
      : model_(*system.model),
        copies_(system.form.copies),
        axis_(axis),
        faces_(faces),
        static_modes_(static_modes),
        rows_(rows) {}

  std::array<std::size_t, 2> count() {
    const bool stated = model_.boundary_counts && axis_.index == first_space_axis;
    for (const Side side : both_sides) {
      if (!stated) {
        set_aside_needless(side);
        continue;
      }
      const std::size_t needed = (*model_.boundary_counts)[side] * copies_;
      if (rows_.at[side].size() != needed) refuse_count(side, needed, false);
      if (faces_[side]->degenerate_count() > 0)
        faces_[side]->optional = static_modes_ + faces_[side]->inflow.count();
    }
    if (!stated) set_aside_growth();
    std::size_t spare = rows_.free.size();
    for (const Side side : both_sides) {
      const std::optional<std::size_t> needed = faces_[side]->elliptic_count;
      if (needed && spare == 0 && given() == static_modes_ && rows_.at[side].size() > *needed)
        refuse_count(side, *needed, false);
    }
    std::size_t beyond_inflow = 0;
    for (const Side side : both_sides) beyond_inflow += fit_inflow(side, spare);
    return fit_static_modes(beyond_inflow + spare, stated);
  }

 private:
  [[nodiscard]] static std::string name_of(Side side) { return side == at_start ? "start" : "end"; }
  [[nodiscard]] std::size_t given() const {
    return rows_.at[at_start].size() + rows_.at[at_end].size() + rows_.free.size();
  }

  // As dr(u) = 0 on an axis, or u = 0 at infinity.
  void set_aside_needless(Side side) {
    const Face& face = *faces_[side];
    std::vector<SummedRow>& rows = rows_.at[side];
    if (rows.empty() || face.degenerate_count() == 0) return;
    std::size_t needed = face.inflow.count();
    std::size_t excused = face.needless;
    std::size_t others = 0;
    if (static_modes_ > 0) {
      const Face& opposite = *faces_[other_side(side)];
      needed += static_modes_ + opposite.inflow.count();
      excused += opposite.needless;
      others = given() - rows.size();
    }
    const std::size_t most = face.optional > 0 ? face.optional : face.degenerate_count();
    if (others + excused < needed || rows.size() > most ||
        (face.optional > 0 && face.needless == 0))
      return;
    std::move(rows.begin(), rows.end(), std::back_inserter(rows_.implied));
    rows.clear();
  }

  // No polynomial follows a solution that grows toward infinity, so no row can ask for one. The
  // rows of the highest order give way, since the others may be needed to fix a constant.
  void set_aside_growth() {
    for (const Side side : both_sides) {
      std::vector<SummedRow>& rows = rows_.at[other_side(side)];
      if (!model_.graph.is_infinite(side == at_start ? axis_.start : axis_.end) ||
          model_.time() != nullptr || !rows_.at[side].empty() || given() > static_modes_) {
        continue;
      }
      while (!rows.empty() && given() + faces_[side]->needless > static_modes_) {
        const auto row = std::ranges::max_element(
            rows, {}, [&](const SummedRow& each) { return each.shares[0].row.order(axis_.index); });
        rows_.implied.push_back(std::move(*row));
        rows.erase(row);
      }
    }
  }

  // Takes from `spare` the free rows that stand in at this end. Returns the rows that are left
  // over.
  std::size_t fit_inflow(Side side, std::size_t& spare) {
    Face& face = *faces_[side];
    Inflow& inflow = face.inflow;
    const std::vector<SummedRow>& rows = rows_.at[side];
    const std::size_t needed = inflow.count();
    if (rows.size() > needed + static_modes_ && model_.time() != nullptr)
      refuse_count(side, needed + static_modes_, false);
    // Regularity stands in for the conditions of the equations that degenerate.
    for (const bool degenerate_only : {true, false}) {
      for (std::size_t k = inflow.count();
           k-- > 0 && face.optional > 0 && inflow.count() > rows.size();) {
        if (degenerate_only && !face.degenerate[inflow.equations[k]]) continue;
        inflow.equations.erase(inflow.equations.begin() + static_cast<std::ptrdiff_t>(k));
        inflow.stand_ins.pop_back();
        inflow.mixtures.clear();
        --face.optional;
        face.needless -= std::min<std::size_t>(face.needless, 1);
      }
    }
    if (inflow.count() > rows.size() + spare) refuse_count(side, needed, false);
    if (face.other_count && !face.singular) refuse_count(side, *face.other_count, true);
    if (!inflow.determined && static_modes_ == 0 && rows.size() == needed) {
      refuse(rows.front().origin,
             "the boundary conditions at the " + name_of(side) +
                 " do not fix what enters the domain there; they may belong at the other end");
    }
    spare -= inflow.count() - std::min(inflow.count(), rows.size());
    return rows.size() - std::min(inflow.count(), rows.size());
  }

  // The conditions of modes that do not travel may stand anywhere.
  std::array<std::size_t, 2> fit_static_modes(std::size_t rows, bool stated) {
    std::array<std::size_t, 2> excused{};
    std::size_t missing = static_modes_ - std::min(static_modes_, rows);
    for (const auto share : {&Face::needless, &Face::optional}) {
      // An end with no row of its own comes first.
      for (const bool has_rows : {false, true}) {
        for (const Side side : both_sides) {
          const std::size_t allowed = faces_[side]->*share;
          if (rows_.at[side].empty() == has_rows || allowed <= excused[side]) continue;
          const std::size_t more = std::min(missing, allowed - excused[side]);
          excused[side] += more;
          missing -= more;
        }
      }
    }
    if (rows <= static_modes_ && (missing == 0 || stated)) {
      excused[at_start] += missing;
      return excused;
    }
    const std::size_t needed = given() + static_modes_ - rows - excused[at_start] - excused[at_end];
    refuse(last_row(), std::string(missing == 0 ? "too many" : "too few") +
                           " conditions: a system of this order takes " +
                           counted(needed / copies_, "boundary condition") + " in " + axis_.name +
                           ", but has " + std::to_string(given() / copies_));
  }

  [[nodiscard]] Origin last_row() const {
    const auto is_ours = [&](const Row& row) {
      const auto same = [&](const SummedRow& own) { return own.origin.key == row.origin.key; };
      return row.kind == SPF_ROW_BOUNDARY &&
             (std::any_of(rows_.free.begin(), rows_.free.end(), same) ||
              std::any_of(rows_.at[at_start].begin(), rows_.at[at_start].end(), same) ||
              std::any_of(rows_.at[at_end].begin(), rows_.at[at_end].end(), same));
    };
    const auto last = std::find_if(model_.rows.rbegin(), model_.rows.rend(), is_ours);
    return last != model_.rows.rend() ? last->origin : model_.origin();
  }

  [[noreturn]] void refuse_count(Side side, std::size_t needed, bool in_part) const {
    const std::vector<SummedRow>& rows = rows_.at[side];
    const std::vector<SummedRow>& other = rows_.at[other_side(side)];
    const std::string part = !in_part ? ""
                             : model_.space().size() == 1
                                 ? " during part of the time"
                                 : " on part of it, or for part of the time";
    const std::string counts = "the " + name_of(side) + " of " + axis_.name + " takes " +
                               counted(needed / copies_, "boundary condition") + part +
                               ", but has " + std::to_string(rows.size() / copies_);
    if (rows.size() > needed)
      refuse(rows.back().origin, "too many conditions, or one at the wrong end: " + counts);
    if (!other.empty())
      refuse(other.back().origin, "too few conditions, or one at the wrong end: " + counts);
    const Origin& map = axis_.maps.empty() ? model_.origin() : axis_.maps.back().options.origin;
    refuse(map.line > 0 || map.file != model_.origin().file ? map : model_.origin(),
           "too few conditions: with the space map '" + axis_.map_names() +
               "', characteristics enter the domain, so " + counts +
               ". Give what is missing, or choose a domain whose edge follows the characteristics");
  }

  const Model& model_;
  std::size_t copies_;
  const Axis& axis_;
  std::array<Face*, 2> faces_;
  std::size_t static_modes_;
  EndRows& rows_;
};

}  // namespace

bool is_local(const SummedRow& row) {
  return row.shares.size() == 1 && !row.shares[0].integrated && row.readings.empty();
}

std::array<std::size_t, 2> count_end_rows(const System& system, const Axis& axis,
                                          const std::array<Face*, 2>& faces,
                                          std::size_t static_modes, EndRows& rows) {
  return EndCount(system, axis, faces, static_modes, rows).count();
}

}  // namespace spinfinity
