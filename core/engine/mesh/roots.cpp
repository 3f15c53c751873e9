#include "engine/mesh/roots.hpp"

#include <algorithm>
#include <numeric>

#include "foundation/expression/calculus.hpp"
#include "foundation/expression/evaluation.hpp"

namespace spinfinity {
namespace {

// The run may raise its precision after the mesh is made.
constexpr int spare_digits = 16;
constexpr std::size_t samples = 4096;

bool has_degree_one(const Graph& graph, Expr function) {
  return polynomial_degree(graph, function, trait::variable, 1) == 1;
}

Expr linear_root(Graph& graph, Expr function, Expr symbol) {
  return graph.negate(
      graph.divide(substitute(graph, function, symbol, zero), partial(graph, function, symbol)));
}

// Regula falsi, with every third step a bisection so that the bracket always shrinks.
Big bracketed_root(const Graph& graph, Expr function, Big low, Big high) {
  const auto value = [&](const Big& x) {
    return value_at<Big>(graph, function, [&](const Symbol& /*only*/) { return x; });
  };
  Big at_low = value(low);
  Big at_high = value(high);
  const long bits = PrecisionScope::bits();
  const Big least = ldexp(abs(low) + abs(high), 8 - static_cast<int>(bits));
  for (long step = 1; step < 4 * bits && abs(high - low) > least; ++step) {
    Big next = (low * at_high - high * at_low) / (at_high - at_low);
    if (step % 3 == 0 || !isfinite(next)) next = (low + high) / 2;
    Big found = value(next);
    if (found == 0 || !isfinite(found)) return next;
    const bool replaces_low = (found < 0) == (at_low < 0);
    (replaces_low ? low : high) = std::move(next);
    (replaces_low ? at_low : at_high) = std::move(found);
  }
  return abs(low) <= least ? Big() : abs(at_low) < abs(at_high) ? low : high;
}

// Evenly spread over a finite axis, and ever more thinly toward an infinite end.
std::vector<double> spread_over(double start, double end) {
  std::vector<double> points(samples + 1);
  for (std::size_t k = 0; k <= samples; ++k) {
    const double fraction = static_cast<double>(k) / samples;
    const auto far = [](double part) { return std::sinh(12 * part * part) + part; };
    points[k] = std::isfinite(start) && std::isfinite(end) ? std::lerp(start, end, fraction)
                : std::isfinite(start) ? start + std::max(1.0, std::abs(start)) * far(fraction)
                : std::isfinite(end)
                    ? end - std::max(1.0, std::abs(end)) * far(fraction)
                    : std::copysign(far(std::abs(2 * fraction - 1)), fraction - 0.5);
  }
  return points;
}

// Pairs of neighbouring points between which the function changes sign.
std::vector<std::pair<double, double>> brackets(const Graph& graph, Expr function,
                                                const std::vector<double>& points) {
  const Array<double> values =
      Evaluation<double>(graph, [&](const Symbol& /*only*/, Evaluation<double>& /*unused*/) {
        return Array<double>::list(points);
      })(function);
  std::vector<std::pair<double, double>> found;
  std::optional<std::size_t> last;
  for (std::size_t k = 0; k < points.size(); ++k) {
    if (values.at(k) == 0 || std::isnan(values.at(k))) continue;
    if (last && (values.at(k) < 0) != (values.at(*last) < 0))
      found.emplace_back(points[*last], points[k]);
    last = k;
  }
  return found;
}

// Two roots that lie close together have an extremum between them, and most often lie beside the
// roots of linear parts of the formula. So those join the samples, with the points between them.
std::vector<double> samples_for(Graph& graph, Expr function, Expr symbol, double start,
                                double end) {
  std::vector<Expr> parts;
  for_each_node(graph, {&function, 1}, trait::position, [&](Expr part) { parts.push_back(part); });
  std::vector<double> special;
  for (const Expr part : parts) {
    if (graph[part].op != Op::list && has_degree_one(graph, part))
      special.push_back(constant_value<double>(graph, linear_root(graph, part, symbol)));
  }
  std::erase_if(special,
                [&](double x) { return !(x > std::min(start, end) && x < std::max(start, end)); });
  std::sort(special.begin(), special.end());
  std::vector<double> points = spread_over(start, end);
  for (std::size_t k = 0; k < special.size(); ++k)
    points.insert(points.end(),
                  {special[k], std::midpoint(special[k], special[k > 0 ? k - 1 : 0])});
  if (std::isinf(end - start) && !special.empty()) {
    // The even samples may end before the last of them.
    for (const double x : {special.front() - std::abs(special.front()) - 1,
                           special.back() + std::abs(special.back()) + 1})
      points.push_back(std::clamp(x, start, end));
  }
  std::sort(points.begin(), points.end());
  try {
    const Expr slope = partial(graph, function, symbol);
    const PrecisionScope scope(precision_bits<long double>());
    for (const auto& [low, high] : brackets(graph, slope, points))
      points.push_back(static_cast<double>(bracketed_root(graph, slope, low, high)));
  } catch (const ExpressionError&) {
    // A plugin's function may have no derivative.
  }
  std::sort(points.begin(), points.end());
  return points;
}

}  // namespace

Expr root_between(Graph& graph, Expr function, Expr symbol, double low, double high, int digits) {
  if (has_degree_one(graph, function)) return linear_root(graph, function, symbol);
  const PrecisionScope scope(working_bits(digits + spare_digits));
  const Big root = bracketed_root(graph, function, low, high);
  const Expr size = graph.decimal(abs(root).text(digits + spare_digits));
  return root < 0 ? graph.negate(size) : size;
}

std::vector<Expr> sign_changes(Graph& graph, Expr function, const Axis& axis, int digits) {
  const Expr symbol = graph.coordinate(axis.index);
  const auto start = constant_value<double>(graph, axis.start);
  const auto end = constant_value<double>(graph, axis.end);
  std::vector<Expr> roots;
  if (has_degree_one(graph, function)) {
    roots.push_back(linear_root(graph, function, symbol));
  } else {
    for (const auto& [low, high] :
         brackets(graph, function, samples_for(graph, function, symbol, start, end)))
      roots.push_back(root_between(graph, function, symbol, low, high, digits));
  }
  std::erase_if(roots, [&](Expr root) {
    const auto x = constant_value<double>(graph, root);
    return !(x > std::min(start, end) && x < std::max(start, end)) || same_point(x, start) ||
           same_point(x, end);
  });
  return roots;
}

double inside(const Graph& graph, const Axis& axis, double fraction) {
  const auto start = constant_value<double>(graph, axis.start);
  const auto end = constant_value<double>(graph, axis.end);
  return std::isfinite(end - start) ? std::lerp(start, end, fraction)
                                    : fraction + std::clamp(0.0, start, end - 1);
}

}  // namespace spinfinity
