#include "engine/run/packaging.hpp"

#include <algorithm>

#include "engine/run/listings.hpp"
#include "engine/run/stored_series.hpp"
#include "engine/solution/merging.hpp"
#include "foundation/expression/rewrite.hpp"

namespace spinfinity {
namespace {

void fill_part(Part& part, AdaptiveSolve& solve, const Solution& solution) {
  const Model& model = solve.model();
  Expansion& expansion = solve.expansion();
  const Estimate& estimate = solve.estimate();
  for (const Field& field : model.fields) part.fields.push_back(field.name);
  part.scalar_names = model.scalars;
  for (const Named& output : model.scalar_outputs) part.scalar_names.push_back(output.name);
  part.sets = model.sets;
  part.components = solve.system().form.components();
  const auto taken = [&](Numbers& numbers) {
    if (solution.digits > 16 && numbers.precise.empty())
      numbers.precise = convert_all<Big>(numbers.rounded);
    return std::move(numbers);
  };
  const auto absolute = [&](const std::vector<double>& errors) {
    std::vector<long double> scaled = convert_all<long double>(errors);
    const long double unit = std::ldexp(1.0L, solve.system().scales.common);
    for (long double& error : scaled) error *= unit;
    return scaled;
  };
  part.scalars = taken(expansion.scalars);
  part.scalar_errors = absolute(estimate.scalars);
  part.unbounded = estimate.unbounded;
  for (std::size_t k = 0; k < part.cells.size(); ++k) {
    Cell& cell = part.cells[k];
    cell.coefficients = taken(expansion.cells[k]);
    cell.error_estimate = estimate.cells[k];
    cell.field_errors = absolute(estimate.fields[k]);
    Units<double> nodes = expansion.nodes_of(solve.system().mesh, k);
    for (CellAxis& side : cell.axes)
      side.nodes = std::move(nodes[solution.coordinates[side.coordinate].index]);
  }
  add_stored_series(solve.system(), solution, part);
}

// What a symbol of the root's outputs is in the solution.
Expr in_solution(Symbol symbol, const Model& root, const std::vector<const Model*>& parts,
                 Solution& solution) {
  if (symbol.kind == Symbol::other_fit) return zero;
  if (symbol.kind == Symbol::coordinate || symbol.kind == Symbol::label) return no_expr;
  const bool own = symbol.kind == Symbol::field || symbol.kind == Symbol::scalar;
  const bool is_field = symbol.kind == Symbol::field || symbol.kind == Symbol::solved_field;
  if (!own && !is_field && symbol.kind != Symbol::solved_scalar)
    throw ExpressionError("it depends on something that cannot be stored");
  const Model& owner = own ? root : root.children[symbol.owner];
  if (owner.is_initial) throw ExpressionError("an output cannot use an initial problem");
  // A part is constant along a coordinate that it lacks.
  for (std::size_t axis = 0; axis < max_axes; ++axis) {
    if (symbol.orders[axis] > 0 && owner.axis(axis) == nullptr) return zero;
  }
  symbol.kind = is_field ? Symbol::solved_field : Symbol::solved_scalar;
  symbol.index += is_field ? owner.stored_series.size() : 0;
  symbol.owner = std::find(parts.begin(), parts.end(), &owner) - parts.begin();
  symbol.component = owner.complex ? Symbol::whole : Symbol::real;
  return solution.graph.symbol(symbol);
}

Rewriter rewriter_into(Solution& solution, const Model& root) {
  return {root.graph, solution.graph,
          [&root, &solution, parts = parts_of(root)](const Symbol& symbol) {
            return in_solution(symbol, root, parts, solution);
          }};
}

}  // namespace

Part empty_part(const System& system, Solution& solution) {
  const Model& model = *system.model;
  Rewriter import(system.graph, solution.graph);
  Part part{.name = model.name, .equation = model.equation.name(), .mesh = system.mesh.extents()};
  part.cells.resize(point_count(part.mesh));
  for (const Axis& axis : model.axes) {
    CellAxis side{{}, solution.index_of(axis.symbol()), axis.basis.name(), "", {0.0}};
    const std::string maps = axis.map_names();
    for (std::size_t cell = 0; cell < part.cells.size(); ++cell) {
      const Interval& interval = system.mesh.interval(cell, axis.index);
      static_cast<Interval&>(side) = {import(interval.start), import(interval.end),
                                      import(interval.position), import(interval.log_gap)};
      // A time map applies to the last slab.
      side.map = axis.role == Role::space || &interval == &system.mesh.intervals[time_axis].back()
                     ? maps
                     : "";
      part.cells[cell].axes.push_back(side);
    }
  }
  return part;
}

std::vector<const Model*> parts_of(const Model& root) {
  std::vector<const Model*> parts;
  if (!root.fields.empty()) parts.push_back(&root);
  for (const Model& child : root.children) {
    if (!child.is_initial) parts.push_back(&child);
  }
  return parts;
}

Solution empty_solution(const Model& root, const std::vector<AdaptiveSolve>& parts, int digits) {
  Solution solution{.digits = digits};
  solution.coordinates.assign(root.axes.begin(), root.axes.end());
  solution.coordinates.insert(solution.coordinates.end(), root.labels.begin(), root.labels.end());
  Rewriter import(root.graph, solution.graph);
  for (Coordinate& coordinate : solution.coordinates) {
    coordinate.start = import(coordinate.start);
    coordinate.end = import(coordinate.end);
    // The evaluator does not wrap periodic coordinates, so only a label may be marked as one.
    coordinate.periodic &= coordinate.role == Role::label;
  }
  solution.atlas = root.atlas.imported(import);
  for (const AdaptiveSolve& part : parts)
    solution.parts.push_back(empty_part(part.stated(), solution));
  return solution;
}

Value package(const Task& task, std::vector<AdaptiveSolve>& parts, Result& result) {
  const Model& root = task.model;
  Solution& solution = result.solution;
  for (const AdaptiveSolve& part : parts)
    solution.digits = std::max(solution.digits, part.expansion().precision.digits);
  const PrecisionScope scope(working_bits(solution.digits));
  for (std::size_t k = 0; k < parts.size(); ++k) {
    Part& part = solution.parts[k];
    const System& system = parts[k].system();
    if (part.mesh != system.mesh.extents()) part = empty_part(system, solution);
    fill_part(part, parts[k], solution);
  }

  Rewriter rewrite = rewriter_into(solution, root);
  const Import import = [&](const Named& named) -> Output {
    try {
      return {named.name, rewrite(named.value)};
    } catch (const ExpressionError& error) {
      refuse(named.origin, named.name + ": " + error.what());
    }
  };
  solution.complex = root.complex || root.complex_outputs;
  for (const Named& output : root.outputs) {
    solution.outputs.push_back(import(output));
    solution.complex |= root.graph.has(output.value, trait::complex);
  }
  for (const Named& exact : task.exact) result.exact.push_back(import(exact));
  result.curves = sample_curves(root, import, solution);
  return sample_tables(root, import, solution);
}

std::vector<Output> totals_of(const Model& root, Solution& solution) {
  Rewriter rewrite = rewriter_into(solution, root);
  std::vector<Output> outputs;
  for (const Total& total : root.totals) outputs.push_back({total.name, rewrite(total.value)});
  for (const Total& total : root.totals)
    outputs.push_back({total.name + " remainder", rewrite(total.remainder)});
  return outputs;
}

// Only problems that version 1.0 could solve are merged: its results had one polynomial for them.
void merge_part(const AdaptiveSolve& solve, Solution& solution, std::size_t index) {
  Part& part = solution.parts[index];
  const Mesh& stated = solve.stated().mesh;
  const Goal& goal = solve.goal();
  const Model& model = solve.model();
  const auto is_infinite = [&](const Axis& axis) {
    return model.graph.is_infinite(axis.start) || model.graph.is_infinite(axis.end);
  };
  if (stated.extents() == part.mesh || stated.domains() > 1 || model.space().size() > 1 ||
      std::ranges::any_of(model.space(), is_infinite) || solve.system().heals ||
      solve.system().is_nonlinear() || solve.estimate().overall() > 2 * goal.reachable()) {
    return;
  }
  const PrecisionScope scope(working_bits(solution.digits));
  const MergeLimits limits{
      std::max(goal.reachable(), 300 * storage_round_off(solution.digits)),
      solve.estimate().overall(),
      static_cast<std::size_t>(goal.effort().n / (solution.digits > 16 ? 2 : 1)),
      goal.effort().points_in_a_cell};
  std::vector<bool> must_converge = solve.system().measured;
  must_converge.insert(must_converge.begin(), model.stored_series.size(), false);
  if (std::optional<Part> merged =
          merge(solution, part, empty_part(solve.stated(), solution), must_converge, limits))
    part.merged = std::make_shared<const Part>(std::move(*merged));
}

}  // namespace spinfinity
