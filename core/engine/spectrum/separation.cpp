#include "engine/spectrum/separation.hpp"

#include <algorithm>

namespace spinfinity {
namespace {

constexpr std::size_t x_axis = first_space_axis, y_axis = first_space_axis + 1;

bool keeps_to(const PencilTerm& term, std::size_t axis) {
  const std::size_t other = x_axis + y_axis - axis;
  return term.mixed == one && term.factors[other] == one && term.orders[other] == 0;
}

bool add_condition(const PencilRow& row, std::vector<PencilRow>& rows) {
  rows.push_back(row);
  return std::ranges::all_of(row.shares, [&](const PencilShare& share) {
    return std::ranges::all_of(share.terms,
                               [&](const PencilTerm& term) { return keeps_to(term, row.axis); });
  });
}

}  // namespace

std::optional<Separation> separate_variables(const System& system, const PencilRows& whole) {
  // A periodic coordinate would have each constant twice.
  if (whole.domains > 1 || whole.fields > 1 || whole.axes.size() != 2 ||
      system.model->axis(y_axis)->periodic || whole.rows.back().order(y_axis) == 0) {
    return std::nullopt;
  }
  Separation parts{{.axes = {x_axis}}, {.axes = {y_axis}}};
  const auto part_of = [&](const PencilRow& row) -> PencilRows& {
    return row.axis == x_axis ? parts.first : parts.second;
  };
  for (const PencilRow& row : std::span(whole.rows).first(whole.rows.size() - 1)) {
    if (!add_condition(row, part_of(row).rows)) return std::nullopt;
  }
  for (const PencilRow& row : whole.checks) {
    if (!add_condition(row, part_of(row).checks)) return std::nullopt;
  }

  PencilShare along_x{0};
  PencilShare along_y{0};
  Expr shared = no_expr;
  for (PencilTerm term : whole.rows.back().shares[0].terms) {
    if (keeps_to(term, x_axis)) {
      along_x.terms.push_back(term);
      continue;
    }
    const Expr own = std::exchange(term.factors[x_axis], one);
    if (!keeps_to(term, y_axis) || (shared != no_expr && own != shared)) return std::nullopt;
    shared = own;
    along_y.terms.push_back(term);
  }
  along_x.terms.push_back({{.scale = minus_one}, 0, {}, separation_part});
  along_x.terms.back().factors[x_axis] = shared;
  along_y.terms.push_back({{}, 0, {}, separation_part});
  parts.first.rows.push_back({{along_x}, whole.rows.back().origin});
  parts.second.rows.push_back({{along_y}, whole.rows.back().origin});
  return parts;
}

}  // namespace spinfinity
