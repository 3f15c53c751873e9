#include "engine/accuracy/implied_rows.hpp"

#include <algorithm>

#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

// A row is broken if it is off by so many times the error.
constexpr double beyond_the_error = 100;
// A residual is no error of the grid if two grids agree on it to this share.
constexpr double agreement = 0.01;

}  // namespace

std::string hint_about_inner_rows(const Model& model) {
  const auto row = std::ranges::find_if(model.rows, [&](const Row& each) {
    return each.kind == SPF_ROW_BOUNDARY && !holds_jump(model.graph, each.residual) &&
           (each.place.kind == Place::point || each.place.kind == Place::whole);
  });
  if (row == model.rows.end()) return "";
  return "; check whether the row at " + row->origin.location() + " can stand in for one at an end";
}

void require_rows_hold(const Model& model, const Expansion& expansion, const Estimate& estimate) {
  // What both solves share, and so cannot vouch for.
  const double shared = storage_round_off(expansion.precision.digits) + model.input_error +
                        largest(estimate.unseen.data(), max_axes);
  for (std::size_t k = 0; k < expansion.implied.size(); ++k) {
    const ImpliedResidual& row = expansion.implied[k];
    for (std::size_t set = 0; set < row.sizes.size(); ++set) {
      const double finer = estimate.implied[k].residuals[set];
      const bool settled = std::abs(row.residuals[set] - finer) < agreement * finer;
      const double error = settled ? shared : estimate.overall();
      if (row.sizes[set] > beyond_the_error * error * estimate.sizes[set])
        refuse(row.origin, row.complaint);
    }
  }
  const std::size_t stored = model.scalars.size() + model.scalar_outputs.size();
  for (const auto& [index, origin] : model.multipliers) {
    for (std::size_t k = index; k < estimate.scalars.size(); k += stored) {
      const double value = std::abs(expansion.scalars.rounded[k]);
      if (value <= beyond_the_error * estimate.scalars[k]) continue;
      refuse(origin,
             "this row fixes the constant that the others leave free, but they contradict each "
             "other: there is a solution only if the source changes by " +
                 brief(value));
    }
  }
}

}  // namespace spinfinity
