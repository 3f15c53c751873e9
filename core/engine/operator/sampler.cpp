#include "engine/operator/sampler.hpp"

#include <algorithm>

namespace spinfinity {
namespace {

template <class Real>
Matrix<Real> bind(const Symbol& symbol, Evaluation<Real>& evaluation, const Slab& slab,
                  const Matrix<Real>& time_units, const Matrix<Real>& space_units, bool doubt) {
  switch (symbol.kind) {
    case Symbol::time_unit:
      return time_units;
    case Symbol::space_unit:
      return space_units;
    case Symbol::time:
      return evaluation(slab.time);
    case Symbol::gap:
      return evaluation(slab.gap);
    case Symbol::log_gap:
      return evaluation(slab.log_gap);
    case Symbol::speed:
      return evaluation(slab.speed);
    case Symbol::ratio:
      return evaluation(slab.ratio);
    case Symbol::doubt:
      return Matrix<Real>::single(doubt ? 1 : 0);
    default:
      throw ExpressionError("an expression depends on something that has no value on the grid");
  }
}

}  // namespace

template <class Real>
Sampler<Real>::Sampler(const System& system, const Slab& slab, std::vector<Real> time_units,
                       std::vector<Real> space_units, bool doubt,
                       std::function<Matrix<Real>(const Symbol&)> given)
    : system_(system),
      slab_(slab),
      time_units_(Matrix<Real>::column(std::move(time_units))),
      space_units_(Matrix<Real>::row(std::move(space_units))),
      doubt_(doubt),
      evaluation_(system.problem->graph, [this, given = std::move(given)](
                                             const Symbol& symbol, Evaluation<Real>& evaluation) {
        const bool solved =
            symbol.kind == Symbol::solved_field || symbol.kind == Symbol::solved_scalar;
        return solved && given ? given(symbol)
                               : bind(symbol, evaluation, slab_, time_units_, space_units_, doubt_);
      }) {}

template <class Real>
Real Sampler<Real>::limit(Expr expr, std::size_t i, std::size_t j) {
  const Graph& graph = system_.problem->graph;
  const Big time_unit(time_units_(i, 0));
  const Big space_unit(space_units_(0, j));
  // From inside at an end; elsewhere from the given side.
  const auto from = [&](int side) {
    return one_sided_limit(precision_bits<Real>(), [&](const Big& step) {
      const auto moved = [&](const Big& unit, int weight) {
        return Matrix<Big>::single(unit + step * (weight * (unit == 0   ? 1
                                                            : unit == 1 ? -1
                                                                        : side)));
      };
      return Evaluation<Big>(graph,
                             [&](const Symbol& symbol, Evaluation<Big>& evaluation) {
                               return bind(symbol, evaluation, slab_, moved(time_unit, 2),
                                           moved(space_unit, 3), doubt_);
                             })(expr)
          .values[0];
    });
  };
  const Big value = from(1);
  const bool inside = (graph.has(expr, trait::time) && time_unit > 0 && time_unit < 1) ||
                      (graph.has(expr, trait::space) && space_unit > 0 && space_unit < 1);
  const bool jumps =
      inside && isfinite(value) && !(abs(from(-1) - value) <= abs(value) * epsilon<Real>());
  return jumps ? not_a_number<Real>() : convert<Real>(value);
}

template <class Real>
const Matrix<Real>& Sampler<Real>::operator()(Expr expr) {
  const Matrix<Real>& raw = evaluation_(expr);
  if (const std::uint32_t mark = checked_.find(expr)) return mark == 1 ? raw : repaired_[mark - 2];
  const auto is_finite = [](const Real& value) { return isfinite(value); };
  if (std::all_of(raw.values.begin(), raw.values.end(), is_finite) ||
      system_.problem->graph.has(expr, trait::given)) {
    checked_.insert(expr, 1);
    return raw;
  }
  checked_.insert(expr, static_cast<std::uint32_t>(repaired_.size() + 2));
  Matrix<Real>& values = repaired_.emplace_back(raw);
  // Limits are slow. If many fail in a row, the formula fails in a region, not on an edge.
  std::size_t failures_in_a_row = 0;
  for (std::size_t k = 0; k < values.values.size() && failures_in_a_row < 4; ++k) {
    if (!is_finite(values.values[k]))
      values.values[k] = limit(expr, k / values.columns, k % values.columns);
    failures_in_a_row = is_finite(values.values[k]) ? 0 : failures_in_a_row + 1;
  }
  return values;
}

template <class Real>
const Matrix<Real>& Sampler<Real>::finite(Expr expr, const Origin& origin,
                                          std::span<const std::size_t> unused) {
  const Matrix<Real>& values = (*this)(expr);
  // A solver works in double, so a number beyond its range is no better than infinity.
  if (std::isfinite(largest(values.values))) return values;
  for (std::size_t k = 0; k < values.values.size(); ++k) {
    const std::size_t i = k / values.columns;
    const std::size_t j = k % values.columns;
    const bool excused =
        values.columns > 1 && std::find(unused.begin(), unused.end(), j) != unused.end();
    if (!excused && !std::isfinite(magnitude(values.values[k])))
      throw NotFinite{time_at(i), space_at(i, j), origin};
  }
  return values;
}

template <class Real>
double Sampler<Real>::time_at(std::size_t i) {
  return static_cast<double>((*this)(slab_.time).broadcast(i, 0));
}

template <class Real>
double Sampler<Real>::space_at(std::size_t i, std::size_t j) {
  return static_cast<double>((*this)(system_.position).broadcast(i, j));
}

#define INSTANTIATE(Real) template class Sampler<Real>;
SPINFINITY_EACH_REAL(INSTANTIATE)

}  // namespace spinfinity
