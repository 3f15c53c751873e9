#include "engine/lowering/faces/independence.hpp"

#include <algorithm>

#include "engine/lowering/shares.hpp"
#include "engine/mesh/roots.hpp"
#include "foundation/expression/complex.hpp"
#include "foundation/expression/evaluation.hpp"
#include "foundation/expression/linear_form.hpp"

namespace spinfinity {
namespace {

std::size_t rank_of(const std::vector<Weights>& rows, long double tolerance) {
  Weights all;
  for (const Weights& row : rows) all.insert(row.begin(), row.end());
  std::vector<dense::Vector> vectors;
  for (const Weights& row : rows) {
    dense::Vector& vector = vectors.emplace_back();
    for (const auto& entry : all)
      vector.push_back(row.contains(entry.first) ? row.at(entry.first) : 0);
  }
  return dense::rank(vectors, tolerance);
}

}  // namespace

bool is_in_span(const Weights& row, std::vector<Weights> others, long double tolerance) {
  const std::size_t before = rank_of(others, tolerance);
  others.push_back(row);
  return rank_of(others, tolerance) == before;
}

dense::Complex weight_at(Graph& graph, const Model& model, const Axis& axis, Expr coefficient,
                         double position, std::size_t state) {
  const Parts parts = ComplexSplitter(graph)(replace_operators(
      graph, coefficient, trait::non_local, [](const Node& /*node*/, Expr of) { return of; }));
  const auto part = [&](Expr expr) {
    const auto found = value_at<double>(graph, expr, [&](const Symbol& symbol) {
      if (const Expr own = graph.symbol(symbol); graph.has(own, trait::unknown))
        return 0.5 + std::sin(static_cast<double>(own + 7 * state)) / 4;
      if (symbol.kind != Symbol::coordinate) return 0.0;
      return symbol.index == axis.index ? position : inside(graph, *model.axis(symbol.index), 0.47);
    });
    return std::isfinite(found) ? found : 0;
  };
  return {part(parts.real), part(parts.imaginary)};
}

void require_independent(Graph& graph, const Model& model, const Axis& axis,
                         const std::vector<Row>& rows) {
  // The first places are those at which the weights inside integrals are compared.
  constexpr std::size_t samples = 16;
  constexpr long double tolerance = 1e-13L;
  std::vector<double> places;
  for (std::size_t k = 0; k < samples; ++k)
    places.push_back(inside(graph, axis, (static_cast<double>(k) + 0.47) / samples));
  std::vector<Weights> earlier;
  for (const Row& row : rows) {
    if (!is_linear(graph, row.residual)) continue;
    const Place::Kind kind = row.place.kind;
    const Expr position = kind == Place::point ? row.place.position
                          : kind == Place::end ? axis.end
                                               : axis.start;
    const auto x = constant_value<double>(graph, position);
    const auto found = std::find(places.begin() + samples, places.end(), x);
    const std::size_t place = found - places.begin();
    if (found == places.end()) places.push_back(x);
    const SplitRow parts =
        split_row(graph, expand_derivatives(graph, row.residual), [&](Expr weight) {
          return substitute(graph, weight, graph.coordinate(axis.index), position);
        });
    Weights weights;
    for (const auto& [unknown, coefficient] : linear_form(graph, parts.rest).entries)
      weights[{unknown, place}] = weight_at(graph, model, axis, coefficient, x);
    bool is_seen = true;
    for (const auto& [unknown, coefficient] : linear_form(graph, parts.integrand).entries) {
      // A narrow weight may fall between the samples.
      is_seen = is_seen && !graph.has(coefficient, trait::piecewise);
      for (std::size_t k = 0; k < samples; ++k)
        weights[{unknown, k}] = weight_at(graph, model, axis, coefficient, places[k]);
    }
    if (!is_seen || is_in_span(weights, {}, tolerance)) continue;
    if (is_in_span(weights, earlier, tolerance))
      refuse(row.origin,
             "too many conditions on one quantity: this one repeats or contradicts the others");
    earlier.push_back(std::move(weights));
  }
}

}  // namespace spinfinity
