#include "engine/spectrum/eigenproblem.hpp"

#include "engine/spectrum/coefficient_cuts.hpp"
#include "engine/spectrum/contour.hpp"
#include "engine/spectrum/eigen_model.hpp"
#include "engine/spectrum/separation.hpp"
#include "engine/spectrum/term_sizes.hpp"

namespace spinfinity {
namespace {

// The path keeps only the ends of the domain.
void require_room_for_contour(const Model& model, const System& system) {
  for (const Axis& axis : model.space()) {
    if (axis.map.contour == no_expr) continue;
    const auto is_inside = [&](const Row& row) {
      return row.place.kind == Place::whole ||
             (row.place.kind == Place::point && row.place.axis == axis.index);
    };
    if (axis.index != first_space_axis || system.domains.size() > 1 ||
        std::ranges::any_of(model.rows, is_inside)) {
      refuse(axis.maps.back().options.origin,
             "a map that leaves the real axis is for the first space coordinate, on one domain "
             "with rows only at its ends");
    }
  }
}

}  // namespace

Eigenproblem::Eigenproblem(const Task& task)
    : model(with_natural_lengths(eigen_model(task.model, task.spectrum->origin))),
      order{task.spectrum->near, task.model.time() != nullptr, true},
      contour(model.space().front().map.contour) {
  system = contour != no_expr ? lower(model) : lower_for_its_coefficients(model);
  require_room_for_contour(model, system);
  order.is_real = system.form.copies == 1;
  if (const bool separates = sheet(false).pencils.second.has_value();
      model.eigenvalues.family && !separates) {
    refuse(
        task.spectrum->origin,
        "a family of modes needs an equation that separates on one domain, and this one does not");
  }
}

Eigenproblem::Sheet& Eigenproblem::sheet(bool is_conjugated) {
  std::optional<Sheet>& own = sheets_[is_conjugated ? 1 : 0];
  if (own) return *own;
  PencilRows rows = pencil_rows(system, is_conjugated);
  std::optional<Separation> parts = separate_variables(system, rows);
  // An eigenvalue that only the second coordinate holds is found without separating.
  if (parts && !parts->first.has_part(1) && !parts->first.has_part(2)) parts.reset();
  if (parts) rows = std::move(parts->first);
  own.emplace(Sheet{rows, {{system, on_contour(system.graph, rows, contour)}}});
  if (parts) own->pencils.second.emplace(system, on_contour(system.graph, parts->second, no_expr));
  return *own;
}

}  // namespace spinfinity
