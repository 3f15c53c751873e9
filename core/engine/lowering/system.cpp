#include "engine/lowering/system.hpp"

#include <algorithm>
#include <utility>

#include "engine/lowering/autonomy.hpp"
#include "engine/lowering/conditioning.hpp"
#include "engine/lowering/faces/placement.hpp"
#include "engine/lowering/open_ends.hpp"
#include "engine/lowering/shares.hpp"
#include "foundation/expression/calculus.hpp"
#include "foundation/support/limits.hpp"

namespace spinfinity {
namespace {

std::vector<bool> measured_fields(const Model& model, std::size_t count) {
  std::vector<Expr> outputs;
  outputs.reserve(model.outputs.size());
  for (const Named& output : model.outputs) outputs.push_back(output.value);
  const std::vector<int> orders =
      field_orders(model.graph, outputs, model.fields.size(), time_axis);
  std::vector<bool> measured(count);
  for (std::size_t f = 0; f < count; ++f) measured[f] = orders[f % orders.size()] >= 0;
  if (std::find(measured.begin(), measured.end(), true) == measured.end()) measured.flip();
  return measured;
}

Domain lower_domain(System& system, std::size_t index) {
  const Model& model = *system.model;
  Domain domain{on_every_axis(zero)};
  domain.places[time_axis] = system.graph.coordinate(time_axis);
  for (const Axis& axis : model.space())
    domain.places[axis.index] = place_of(system.graph, system.mesh.interval(index, axis.index));
  RowLowering lowering(system.graph, model, system.form, domain.places, system.typical);
  for (std::size_t copy = 0; copy < system.form.copies; ++copy) {
    for (const Row& row : model.rows) {
      if (row.kind != SPF_ROW_EQUATION) continue;
      const GridRow& lowered =
          domain.equations.emplace_back(lowering(row.residual, copy, Scaling::allowed, row.origin));
      for (const Axis& axis : model.space()) {
        if (lowered.order(axis.index) > limits::space_order)
          refuse(row.origin,
                 "derivatives in space go up to the fourth; add a field for the others");
      }
    }
  }
  if (model.time() != nullptr) domain.initial = lowering.initial_values();
  if (system.is_nonlinear()) domain.guesses = lowering.guesses();
  return domain;
}

void lower_scalars(System& system) {
  const Model& model = *system.model;
  for (std::size_t copy = 0; copy < system.form.copies; ++copy) {
    for (const Row& row : model.rows) {
      if (row.kind != SPF_ROW_CONDITION) continue;
      system.conditions.push_back(lower_summed(system, row, 0, copy, Scaling::allowed));
    }
    for (std::size_t k = 0; k < model.scalar_outputs.size(); ++k) {
      const Named& output = model.scalar_outputs[k];
      const Row row{SPF_ROW_CONSTRAINT, output.value, model.scalar_places[k], output.origin};
      system.scalar_outputs.push_back(lower_summed(system, row, 0, copy, Scaling::none));
    }
  }
}

void require_one_slab_for_starts(const System& system) {
  for (const Row& row : system.model->rows) {
    if (row.kind == SPF_ROW_CONDITION && system.mesh.slabs.size() > 1 &&
        (row.place.kind == Place::start || system.is_nonlinear())) {
      refuse(system.model->time()->settings.at("slabs").origin,
             system.is_nonlinear()
                 ? "this equation is non-linear and has an unknown scalar, so it takes one slab"
                 : "this equation has a condition at the start, so it takes one slab");
    }
  }
}

// Those within a short time after a corner, and the first after it however long it is.
std::vector<bool> slabs_left_out(const System& system) {
  std::vector<bool> left_out(system.mesh.slabs.size());
  for (std::size_t slab = 0; system.heals && slab + 1 < left_out.size(); ++slab) {
    const Interval& interval = system.mesh.intervals[time_axis][slab];
    for (const Corner& corner : system.corners) {
      const auto after = [&](Expr time) {
        return system.model->time()->sign *
               (constant_value<double>(system.graph, time) - corner.time) /
               system.coefficients.lengths[time_axis];
      };
      if (after(interval.end) > 1e-14 &&
          (after(interval.start) < 1e-14 || after(interval.end) < 1.1 * left_out_share))
        left_out[slab] = true;
    }
  }
  return left_out;
}

void find_lopsided_ends(System& system) {
  for (const Axis& axis : system.model->space()) {
    std::array<std::size_t, 2> taken{};
    for (const PlacedRow& placed : system.domains[0].placed) {
      const Slot& slot = placed.slot;
      if (slot.axis == axis.index &&
          system.domains[0].equations[slot.equation].order(axis.index) == 3)
        taken[slot.side] = std::max(taken[slot.side], slot.inset + 1);
    }
    if (taken[at_start] * taken[at_end] == 2 && system.model->time() != nullptr)
      system.lopsided_ends[axis.index][taken[at_start] == 2 ? at_start : at_end] = true;
  }
}

State typical_state(Graph& graph, const Model& model, int variant) {
  State state = stated_state(graph, model);
  const Coefficients first(graph, model, state);
  return nudged(graph, model, std::move(state), first, field_scales(graph, first).sizes, variant);
}

// `parent` is that of an initial problem.
System lower(const Model& model, const System* parent, const Model& root, Breaks breaks,
             const Refinement& refinement, int variant) {
  System system{.model = &model, .graph = model.graph, .breaks = breaks};
  system.singular_ends = model.singular_ends;
  system.form = real_form(system.graph, model);
  State typical;
  if (model.is_nonlinear()) {
    typical = typical_state(system.graph, model, variant);
    system.typical = MakeReal(system.graph, model, system.form)(typical, 0);
  }
  system.mesh = parent != nullptr ? first_slice(parent->graph, parent->mesh, system.graph)
                                  : make_mesh(system.graph, model, breaks, refinement);
  for (std::size_t k = 0; k < system.mesh.domains(); ++k)
    system.domains.push_back(lower_domain(system, k));
  system.whole_time = whole_time(system.graph, model);
  system.coefficients = Coefficients(system.graph, model, typical);
  system.scales = field_scales(system.graph, system.coefficients);
  for (std::size_t k = 0; k < system.domains.size(); ++k) condition_domain(system, k);
  require_one_slab_for_starts(system);
  lower_scalars(system);
  system.measured = measured_fields(model, system.form.fields);
  for (const Axis& axis : model.space()) place_rows(system, axis, root.axis(axis.index)->periodic);
  find_lopsided_ends(system);
  open_ends_of_infinite_sources(system);
  system.corners =
      find_corners(system.graph, model, system.coefficients, harmless_disagreement(model));
  system.heals = !system.corners.empty() && system.coefficients.diffuses(system.graph);
  system.is_left_out = slabs_left_out(system);
  system.is_autonomous = !system.is_nonlinear() && is_autonomous(system);
  // Where the equations degenerate, their linearisation may have no solution.
  system.singular_ends[time_axis][at_end] |=
      system.is_nonlinear() && system.degenerates_at_the_end();
  // With a node at the end of each slab, what a corner excites dies out as it should.
  system.closed_ends[time_axis][at_end] = system.heals;
  for (const Model& child : model.children) {
    if (!child.is_initial) {
      system.initial_systems.emplace_back();
      continue;
    }
    // It is solved on this system's grid, which must suit both.
    const System& initial = system.initial_systems.emplace_back(
        lower(child, &system, root, breaks, refinement, variant));
    for (const Axis& axis : model.space()) {
      for (const Side side : both_sides)
        system.singular_ends[axis.index][side] |= initial.singular_ends[axis.index][side];
    }
  }
  return system;
}

}  // namespace

std::size_t System::run_length(std::size_t slab) const {
  std::size_t end = slab + 1;
  while (end < mesh.slabs.size() && repeats(end)) ++end;
  return end - slab;
}

bool System::holds_in(const SummedRow& row, std::size_t slab) const {
  if (row.until == no_expr) return true;
  const Interval& interval = mesh.intervals[time_axis][slab];
  const auto at = [&](Expr time) { return constant_value<double>(graph, time); };
  return model->time()->sign * (2 * at(row.until) - at(interval.start) - at(interval.end)) > 0;
}

bool System::degenerates_at_the_end() const {
  return model->time() != nullptr &&
         coefficients.degenerates_at(graph, constant_value<long double>(graph, model->time()->end));
}

double harmless_disagreement(const Model& model) {
  return std::max(
      {std::pow(10.0, -model.digits), 1e-15, 1e3 * model.input_error, 10 * model.inherited_error});
}

System lower(const Model& model, const Refinement& refinement) {
  std::exception_ptr refusal;
  for (int variant = 0; variant < (model.is_nonlinear() ? nudge_variants : 1); ++variant) {
    // The domains may not join at a break that nobody asked for.
    for (const Breaks breaks : {Breaks::helpful, Breaks::needed}) {
      try {
        return lower(model, nullptr, model, breaks, refinement, variant);
      } catch (const Error& error) {
        if (error.status() != Status::bad_input) throw;
        if (variant == 0) refusal = std::current_exception();
      }
    }
  }
  std::rethrow_exception(refusal);
}

System with_slabs(System system, const AxisCuts& cuts) {
  cut_axis(system.graph, *system.model, *system.model->time(), system.breaks, cuts, system.mesh);
  require_one_slab_for_starts(system);
  system.is_left_out = slabs_left_out(system);
  return system;
}

}  // namespace spinfinity
