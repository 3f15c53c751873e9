#include "engine/lowering/faces/stated_rows.hpp"

#include <algorithm>

#include "engine/lowering/faces/independence.hpp"
#include "foundation/expression/calculus.hpp"

namespace spinfinity {
namespace {

std::size_t break_of(System& system, const Axis& axis, const Row& row) {
  if (row.place.kind != Place::point) return system.mesh.intervals[axis.index].size() - 1;
  const Location at =
      locate(system.graph, system.mesh, axis.index, row.place.position, system.model->digits);
  if (at.unit != one)
    refuse(row.origin, "an initial problem can jump only where its parent has a break");
  return at.interval;
}

// Takes out the row at a face with the highest derivative of the field whose constant is fixed.
Row take_flux_row(System& system, const Axis& axis, std::vector<Row>& rows, const Row& fixing) {
  const auto order = [&](const Row& row) {
    if (row.place.kind == Place::point || row.place.kind == Place::whole) return -1;
    const Expr expanded = expand_derivatives(system.graph, row.residual);
    return field_orders(system.graph, {&expanded, 1}, system.model->fields.size(),
                        axis.index)[fixing.fixes.value_or(0)];
  };
  const auto found = std::ranges::max_element(rows, {}, order);
  if (found == rows.end() || order(*found) < 0)
    refuse(fixing.origin, "too many conditions: this field takes no more");
  Row flux = *found;
  flux.origin = fixing.origin;
  rows.erase(found);
  return flux;
}

void add_implied(System& system, const Axis& axis, SummedRow row) {
  system.implied.push_back(
      {axis.index, std::move(row),
       "this row fixes the constant that the others leave free, but they contradict each other"});
}

// Hands the rows with jumps to their breaks, and returns the others.
std::vector<Row> set_jumps_apart(System& system, const Axis& axis, bool periodic,
                                 StatedRows& sorted) {
  std::vector<Row> others;
  for (const Row& row : system.model->rows) {
    if (row.kind != SPF_ROW_BOUNDARY) continue;
    const Place::Kind kind = row.place.kind;
    if (kind == Place::whole && system.model->space().size() > 1) {
      refuse(
          row.origin,
          "too many conditions: one number cannot stand in for a face's row. With several "
          "space coordinates, an integral can only fix a free constant in a problem with no time");
    }
    if (kind != Place::whole && row.place.axis != axis.index) continue;
    if (holds_jump(system.graph, row.residual) &&
        (kind == Place::point || (periodic && kind != Place::whole))) {
      sorted.jumps[break_of(system, axis, row)].push_back(&row);
    } else if (!periodic) {
      others.push_back(row);
    } else if (!row.fixes) {
      refuse(row.origin, "too many conditions: " + axis.name +
                             " is periodic, so it takes none but rows with jump(...)");
    }
  }
  return others;
}

}  // namespace

StatedRows sort_stated_rows(System& system, const Axis& axis, bool periodic, std::size_t first) {
  StatedRows sorted;
  std::vector<Row> rows = set_jumps_apart(system, axis, periodic, sorted);
  for (const Row& fixing : system.model->rows) {
    if (!fixing.fixes || periodic) continue;
    const Row flux = take_flux_row(system, axis, rows, fixing);
    for (std::size_t copy = 0; copy < system.form.copies; ++copy)
      add_implied(system, axis, lower_summed(system, flux, first, copy, Scaling::allowed));
  }
  EndRows& ends = sorted.ends;
  for (std::size_t copy = 0; copy < system.form.copies; ++copy) {
    for (const Row& row : rows) {
      const Place::Kind kind = row.place.kind;
      (kind == Place::start ? ends.at[at_start]
       : kind == Place::end ? ends.at[at_end]
                            : ends.free)
          .push_back(lower_summed(system, row, first, copy, Scaling::allowed));
    }
  }
  if (!ends.free.empty()) require_independent(system.graph, *system.model, axis, rows);
  return sorted;
}

std::vector<SummedRow> fix_constants_at_seam(System& system, const Axis& axis,
                                             std::span<const Site> sites, std::vector<Row>& rows) {
  std::vector<SummedRow> fixed;
  for (const Row& fixing : system.model->rows) {
    if (!fixing.fixes) continue;
    const Row flux = take_flux_row(system, axis, rows, fixing);
    for (std::size_t copy = 0; copy < system.form.copies; ++copy) {
      add_implied(system, axis, lower_at(system, flux, axis.index, sites, copy, Scaling::none));
      fixed.push_back(lower_summed(system, fixing, sites.back().domain, copy, Scaling::none));
    }
  }
  return fixed;
}

}  // namespace spinfinity
