// The series is that of the polynomial through a few points that lie extremely close to the one
// asked for. Leaving out the first point or the last shows how well it has converged.
#include "foundation/expression/taylor.hpp"

#include <algorithm>

#include "foundation/expression/algebra.hpp"
#include "foundation/expression/calculus.hpp"
#include "foundation/expression/complex.hpp"
#include "foundation/expression/evaluation.hpp"
#include "foundation/expression/rewrite.hpp"

namespace spinfinity {
namespace {

// Each point beyond the number of coefficients gains a power of the spacing.
constexpr int spare_points = 12;

// The coefficients of the polynomial that has these values at first, first + 1, ...
std::vector<Big> interpolant_of(std::span<const Big> values, int first) {
  std::vector<Big> series(values.begin(), values.end());
  const int count = static_cast<int>(series.size());
  for (int order = 1; order < count; ++order) {
    for (int k = count - 1; k >= order; --k) series[k] = (series[k] - series[k - 1]) / order;
  }
  for (int node = count - 2; node >= 0; --node) {
    for (int k = node; k + 1 < count; ++k) series[k] -= (first + node) * series[k + 1];
  }
  return series;
}

// A simple fraction, if it is one to so many bits.
Expr as_constant(Graph& graph, const Big& value, int bits) {
  constexpr int denominator = 5040;
  const double numerator = std::round(static_cast<double>(value) * denominator);
  if (std::abs(numerator) < 1e9 && abs(value * denominator - numerator) < ldexp(abs(value), -bits))
    return graph.rational(std::llround(numerator), denominator);
  const Expr size = graph.decimal(abs(value).text(bits * 3 / 10));
  return value < 0 ? graph.negate(size) : size;
}

// Of a real function of Symbol::curve, at zero.
std::vector<Expr> real_series(Graph& graph, Expr expr, int count, bool has_table, int digits) {
  const int closeness = 64 + 2 * digits;
  const int good_bits = closeness * (spare_points - 1);
  const int points = count + spare_points;
  const Expr guarded = graph.call(Function::precisely, expr);
  const auto at = [&](const std::vector<Big>& steps, int other_fit) {
    Evaluation<Big> evaluation(graph, [&](const Symbol& symbol, Evaluation<Big>& /*unused*/) {
      return symbol.kind == Symbol::curve ? Array<Big>::list(steps) : Array<Big>::single(other_fit);
    });
    return evaluation(guarded).spread({steps.size(), 1, 1, 1});
  };
  Big size;
  for (const Big& value : at({0.013, 0.11, 0.31, 0.57, 0.83}, 0))
    size = isfinite(value) ? std::max(size, abs(value)) : size;

  const PrecisionScope scope(static_cast<long>(closeness + 8) * points);
  std::vector<Big> steps;
  for (int k = 1; k <= points + 1; ++k) steps.push_back(ldexp(Big(k), -closeness));
  const std::vector<Big> values = at(steps, 0);
  const std::vector<Big> others = has_table ? at(steps, 1) : values;
  const std::vector<Big> near = interpolant_of(std::span(values).first(points), 1);
  const std::vector<Big> far = interpolant_of(std::span(others).last(points), 2);
  std::vector<Expr> series;
  for (int k = 0; k < count; ++k) {
    const Big value = ldexp(near[k], k * closeness);
    const Big change = abs(ldexp(far[k], k * closeness) - value);
    const bool converges = change <= ldexp(std::max(size, abs(value)), -closeness / 4);
    if (!isfinite(change) || !(converges || has_table)) break;
    const bool vanishes = abs(value) <= 64 * change + ldexp(size, -good_bits);
    series.push_back(vanishes ? zero : as_constant(graph, value, good_bits));
  }
  return series;
}

}  // namespace

std::vector<Expr> taylor_coefficients(Graph& graph, Expr expr, const SeriesPoint& point,
                                      std::size_t count, int digits) {
  try {
    partial(graph, expr, point.symbol);
  } catch (const ExpressionError&) {
    return {};
  }
  const Expression step{&graph, graph.symbol({Symbol::curve})};
  const Expression reach = step.with(point.reach);
  expr = substitute(graph, expr, point.symbol, step.with(point.value) + reach * step);
  if (graph.has(expr, trait::variable & ~trait::input)) return {};
  bool has_table = false;
  for_each_node(graph, {&expr, 1}, trait::input, [&](Expr part) {
    has_table |= graph[part].op == Op::symbol && graph[part].code == Symbol::other_fit;
  });
  const Parts parts = ComplexSplitter(graph)(expr);
  const auto series_of = [&](Expr part) {
    return part == zero ? std::vector(count, zero)
                        : real_series(graph, part, static_cast<int>(count), has_table, digits);
  };
  std::vector<Expr> series = series_of(parts.real);
  const std::vector<Expr> imaginary = series_of(parts.imaginary);
  series.resize(std::min(series.size(), imaginary.size()));
  for (std::size_t k = 0; k < series.size(); ++k) {
    series[k] =
        (step.with(series[k]) + step.with(graph.imaginary_unit()) * step.with(imaginary[k])) /
        reach.power(static_cast<int>(k));
  }
  return series;
}

}  // namespace spinfinity
