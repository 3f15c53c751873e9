// A model on a mesh: real, and in the units of each domain's grid. It holds no numbers yet,
// so one system serves every resolution and precision.
#pragma once

#include "engine/lowering/corners.hpp"
#include "engine/lowering/field_scales.hpp"
#include "engine/lowering/grid_row.hpp"
#include "engine/mesh/sampler.hpp"

namespace spinfinity {

/// What one domain adds to a row that does not hold everywhere.
struct Share {
  std::size_t domain;
  /// For each axis, the unit at which it is taken, or no_expr for every node.
  PerAxis<Expr> at;
  /// It is integrated over the domain, and `at` is for time alone.
  bool integrated;
  GridRow row;
};

/// A row at a face, at a point or over all of space: the sum of its shares is zero.
struct SummedRow {
  std::vector<Share> shares;
  Origin origin;
  /// As for a Row.
  Expr until = no_expr;
  /// The jumps and integrals that its non-linear parts hold as Symbol::reading.
  std::vector<SummedRow> readings{};
  /// 1 for the imaginary part of a complex row.
  std::size_t copy = 0;
};

/// The nodes at which a row takes the place of an equation: so many in from a face.
struct Slot {
  std::size_t axis;
  Side side;
  std::size_t equation;
  std::size_t inset = 0;
};

/// A multiple of a field's derivative across a face, by the unit.
struct Trace {
  std::size_t field;
  int order;
  Side side;
  double weight;
};

/// A boundary row or a condition of continuity, in its slot.
struct PlacedRow {
  Slot slot;
  SummedRow row;
  /// Empty if the row is the domain's own. Otherwise it links domains, and this simpler condition
  /// stands in for it while the domain is solved alone.
  std::vector<Trace> stand_in{};
};

/// At a face's nodes, a multiple of a replaced equation is added to one that stays. What stays is
/// then the equation of the waves that leave, which keeps the scheme stable.
struct Mixture {
  Slot replaced;
  std::size_t equation;
  double weight;
};

struct Domain {
  /// The coordinate of each axis, as a function of its unit and of time.
  PerAxis<Expr> places;
  std::vector<GridRow> equations{};
  /// [column][field]
  std::vector<std::vector<Expr>> initial{};
  /// For each data set, if the system is non-linear.
  std::vector<State> guesses{};
  std::vector<PlacedRow> placed{};
  std::vector<Mixture> mixtures{};
  /// As in CellGeometry.
  long spare_bits = 0;
};

/// A row that follows from the others, if the problem has a solution. It is checked, not imposed.
struct ImpliedRow {
  std::size_t axis;
  SummedRow row;
  /// What to say if it does not hold.
  const char* complaint;
};

/// After a corner that heals, this share of the time is left out of the error estimate.
inline constexpr double left_out_share = 1.0 / 1024;

struct System {
  /// It must outlive the system.
  const Model* model = nullptr;
  /// A copy of the model's, with all that lowering has added.
  Graph graph{};
  Breaks breaks = Breaks::helpful;
  Mesh mesh{};
  /// The whole of time as one slab with no map.
  SlabFormulas whole_time{};
  RealForm form{};
  /// Of the real unknowns. Only a non-linear system has one.
  std::optional<State> typical{};
  Coefficients coefficients{};
  /// The rows and the initial values are in these units.
  FieldScales scales{};
  /// Where the solution jumps, and whether diffusion makes it smooth again soon after.
  std::vector<Corner> corners{};
  bool heals = false;
  /// For each slab, whether the error estimate leaves it out.
  std::vector<bool> is_left_out{};
  /// The rows do not depend on time, so slabs of one length are the same problem.
  bool is_autonomous = false;
  /// A constant loses digits in double, an error that any two solves in double share.
  bool has_delicate_constant = false;

  std::vector<Domain> domains{};
  /// One for each scalar, and for each real copy of a scalar output.
  std::vector<SummedRow> conditions{}, scalar_outputs{};
  std::vector<ImpliedRow> implied{};
  /// [axis][side]: the equations cannot hold on that end, so the grid has no node on it.
  PerAxis<std::array<bool, 2>> singular_ends{};
  /// [axis][side]: the scheme is stable only with a node on that end.
  PerAxis<std::array<bool, 2>> closed_ends{};
  /// [axis][side]: an evolution of third order gives up two nodes there, and only one on the other
  /// side.
  PerAxis<std::array<bool, 2>> lopsided_ends{};
  /// Along each axis, the error is known to fall no faster than n to minus this power.
  PerAxis<double> slowest_orders = on_every_axis(HUGE_VAL);
  /// Whether the outputs use the field. Only those count toward the error.
  std::vector<bool> measured{};
  /// For the model's children, in order; with no model for those that are no initial problem.
  std::vector<System> initial_systems{};

  [[nodiscard]] std::size_t columns() const { return model->sets * form.columns_per_set; }
  [[nodiscard]] bool is_nonlinear() const { return typical.has_value(); }
  /// The exponent of the unit in which an unknown is solved.
  [[nodiscard]] int unit_of(const Symbol& unknown) const {
    return unknown.kind == Symbol::grid_field ? scales.of(unknown.index) : scales.common;
  }
  [[nodiscard]] bool degenerates_at_the_end() const;
  [[nodiscard]] bool holds_in(const SummedRow& row, std::size_t slab) const;
  /// Whether a slab has the operator and the sources of the one before it.
  [[nodiscard]] bool repeats(std::size_t slab) const {
    return is_autonomous && slab > 0 && form.scalars == 0 &&
           mesh.slabs[slab].speed == mesh.slabs[slab - 1].speed;
  }
  /// The slab, and those that repeat it.
  [[nodiscard]] std::size_t run_length(std::size_t slab) const;
  [[nodiscard]] CellGeometry cell(std::size_t slab, std::size_t domain) const {
    return {graph, mesh.slabs[slab], domains[domain].places, domains[domain].spare_bits};
  }
};

/// Also checks the boundary rows, and gives each its slot.
System lower(const Model& model, const Refinement& refinement = {});

/// The same system with other cuts in time, on which its rows do not depend.
System with_slabs(System system, const AxisCuts& cuts);

/// The disagreement between data and rows, relative to the data, that a run would not notice.
double harmless_disagreement(const Model& model);

}  // namespace spinfinity
