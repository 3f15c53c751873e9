#include "engine/solution/patch_geometry.hpp"

#include <algorithm>

#include "engine/solution/evaluator.hpp"
#include "foundation/expression/algebra.hpp"
#include "foundation/expression/calculus.hpp"
#include "foundation/numeric/polynomials.hpp"
#include "foundation/support/limits.hpp"

namespace spinfinity {
namespace {

// Newton's method inside a shrinking bracket, for all points at once.
template <class Real>
std::vector<Real> invert(const Graph& graph, Expr function, Expr slope, bool rising,
                         const std::vector<Real>& targets, const std::vector<Real>& times) {
  const std::size_t count = targets.size();
  std::vector<Real> units(count, Real(0.5));
  std::vector<Real> low(count, Real(0));
  std::vector<Real> high(count, Real(1));
  const double tolerance = 2 * epsilon<Real>();
  for (long iteration = 0; iteration < 2 * precision_bits<Real>(); ++iteration) {
    const std::vector<Real> values = evaluate_at(graph, function, units, times);
    const std::vector<Real> slopes = evaluate_at(graph, slope, units, times);
    bool settled = true;
    for (std::size_t p = 0; p < count; ++p) {
      const Real excess = values[p] - targets[p];
      if (excess == 0 || high[p] - low[p] <= tolerance) continue;
      ((excess > 0) == rising ? high : low)[p] = units[p];
      Real next = units[p] - excess / slopes[p];
      if (magnitude(next - units[p]) <= tolerance) continue;
      units[p] = next > low[p] && next < high[p] ? std::move(next) : (low[p] + high[p]) / 2;
      settled = false;
    }
    if (settled) break;
  }
  return units;
}

bool is_consistent(const Solution& solution, const Part& part) {
  const auto holds = [&](const Numbers& numbers, std::size_t count) {
    return numbers.rounded.size() == count &&
           (numbers.precise.empty() || numbers.precise.size() == count);
  };
  const std::size_t columns = part.sets * part.components;
  if (part.patches.empty() || part.components < 1 || part.components > 2 ||
      !holds(part.scalars, columns * part.scalar_names.size())) {
    return false;
  }
  return std::all_of(part.patches.begin(), part.patches.end(), [&](const Patch& patch) {
    const std::vector<PatchAxis>& model = part.patches.front().axes;
    std::size_t count = columns * part.fields.size();
    for (std::size_t a = 0; a < patch.axes.size(); ++a) {
      const std::size_t c = patch.axes[a].coordinate;
      if (a >= model.size() || c != model[a].coordinate || c >= solution.coordinates.size() ||
          solution.coordinates[c].role == Role::label || patch.axes[a].nodes.empty() ||
          (a > 0 &&
           solution.coordinates[c].role <= solution.coordinates[model[a - 1].coordinate].role)) {
        return false;
      }
      count *= patch.axes[a].nodes.size();
    }
    return !patch.axes.empty() && patch.axes.size() == model.size() &&
           holds(patch.coefficients, count);
  });
}

}  // namespace

void require_consistent(const Solution& solution) {
  const bool whole = solution.digits >= 16 && solution.digits <= limits::digits &&
                     !solution.coordinates.empty() &&
                     std::all_of(solution.parts.begin(), solution.parts.end(),
                                 [&](const Part& part) { return is_consistent(solution, part); });
  if (!whole) throw Error(Status::bad_input, "the solution is damaged: its sizes do not agree");
}

PatchGeometry::PatchGeometry(Graph& graph, FormulaReader& read, const Solution& solution,
                             const Patch& patch) {
  for (const PatchAxis& axis : patch.axes) {
    const bool in_time = solution.coordinates[axis.coordinate].role == Role::time;
    const Expr unit = graph.symbol({in_time ? Symbol::time_unit : Symbol::space_unit});
    const Math start{&graph, read(axis.start)};
    const Math end = start.with(read(axis.end));
    const Expr place = start + (end - start) * start.with(read(axis.position, unit));
    const Expr log_gap = axis.log_gap.empty() ? no_expr : read(axis.log_gap, unit);
    (in_time ? time : space) = {axis.coordinate,
                                start,
                                end,
                                place,
                                partial(graph, place, unit),
                                log_gap,
                                log_gap != no_expr ? partial(graph, log_gap, unit) : no_expr,
                                axis.nodes.size()};
  }
}

template <class Real>
std::vector<Real> evaluate_at(const Graph& graph, Expr expr, const std::vector<Real>& units,
                              const std::vector<Real>& times) {
  std::vector<Real> values =
      Evaluation<Real>(graph,
                       [&](const Symbol& symbol, Evaluation<Real>& /*unused*/) {
                         if (symbol.kind == Symbol::time && times.size() != units.size())
                           throw ExpressionError("a map uses a time that is not there");
                         return Matrix<Real>::row(symbol.kind == Symbol::time ? times : units);
                       })(expr)
          .values;
  values.resize(units.size(), Real(values[0]));
  return values;
}

template <class Real>
std::vector<Real> units_of(const Graph& graph, const AxisGeometry& axis,
                           const std::vector<Real>& places, const std::vector<Real>& times) {
  const Real start = constant_value<Real>(graph, axis.start);
  const Real end = constant_value<Real>(graph, axis.end);
  const bool in_time = !graph.has(axis.place, trait::space);
  std::vector<Real> units(places.size());
  if (axis.log_gap != no_expr) {
    std::vector<Real> targets(places.size());
    // Both ends are set below; a harmless target keeps them from slowing the rest.
    const auto inside = [&](std::size_t p) {
      return (end - places[p]) / (end - start) > 0 && (places[p] - start) / (end - start) > 0;
    };
    for (std::size_t p = 0; p < places.size(); ++p)
      targets[p] = inside(p) ? log((end - places[p]) / (end - start)) : Real(-1);
    units = invert(graph, axis.log_gap, axis.log_gap_slope, false, targets, times);
    for (std::size_t p = 0; p < places.size(); ++p) {
      if (!inside(p)) units[p] = abs(end - places[p]) < abs(places[p] - start) ? 1 : 0;
    }
  } else if (graph.has(axis.slope, in_time ? trait::time : trait::space)) {
    units = invert(graph, axis.place, axis.slope, end > start, places, times);
  } else {
    const std::vector<Real> origins = evaluate_at(graph, axis.place, units, times);
    const std::vector<Real> slopes = evaluate_at(graph, axis.slope, units, times);
    for (std::size_t p = 0; p < places.size(); ++p)
      units[p] = std::clamp<Real>((places[p] - origins[p]) / slopes[p], 0, 1);
  }
  return units;
}

NodalValues nodal_values(const Solution& solution, const Part& part, const Patch& patch) {
  Graph graph;
  FormulaReader read(graph, solution);
  const PatchGeometry geometry(graph, read, solution, patch);
  const std::vector<double> none{0};
  const std::vector<double>& down = geometry.time ? patch.axes.front().nodes : none;
  const std::vector<double>& across = geometry.space ? patch.axes.back().nodes : none;
  const std::size_t size = down.size() * across.size();

  NodalValues nodal;
  std::vector<double> times(size);
  std::vector<double> units(size);
  if (geometry.time) {
    const std::vector<double> line = evaluate_at(graph, geometry.time->place, down, {});
    for (std::size_t k = 0; k < size; ++k) times[k] = line[k / across.size()];
    nodal.coordinates.push_back(times);
  }
  if (geometry.space) {
    for (std::size_t k = 0; k < size; ++k) units[k] = across[k % across.size()];
    nodal.coordinates.push_back(evaluate_at(graph, geometry.space->place, units, times));
  }
  const Matrix<double> left = chebyshev_table(down.size(), down).transposed();
  const Matrix<double> right = chebyshev_table(across.size(), across);
  nodal.values.resize(part.sets * part.components * part.fields.size() * size);
  for (std::size_t first = 0; first < nodal.values.size(); first += size) {
    multiply(down.size(), across.size(), across.size(), &patch.coefficients.rounded[first],
             right.values.data(), units.data());
    multiply(down.size(), across.size(), down.size(), left.values.data(), units.data(),
             &nodal.values[first]);
  }
  return nodal;
}

// NOLINTBEGIN(bugprone-macro-parentheses)
#define INSTANTIATE(Real)                                                                          \
  template std::vector<Real> evaluate_at(const Graph&, Expr, const std::vector<Real>&,             \
                                         const std::vector<Real>&);                                \
  template std::vector<Real> units_of(const Graph&, const AxisGeometry&, const std::vector<Real>&, \
                                      const std::vector<Real>&);
// NOLINTEND(bugprone-macro-parentheses)
INSTANTIATE(double)
INSTANTIATE(Big)

}  // namespace spinfinity
