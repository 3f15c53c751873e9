#include "engine/accuracy/inputs.hpp"

#include <algorithm>

#include "engine/solution/regularity.hpp"
#include "foundation/expression/complex.hpp"
#include "foundation/expression/evaluation.hpp"
#include "foundation/numeric/polynomials.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

constexpr std::size_t sampled_degree = 512;
constexpr double close_by = 1.0 / 32;

// A formula's real and imaginary part on a line through the point.
std::array<std::vector<double>, 2> sample(Graph& graph, Expr formula, const PerAxis<double>& point,
                                          std::size_t axis, const std::vector<double>& line) {
  const Parts parts = ComplexSplitter(graph)(formula);
  Evaluation<double> evaluation(graph, [&](const Symbol& symbol, Evaluation<double>& /*unused*/) {
    if (symbol.kind != Symbol::coordinate) return Array<double>::single(0);
    return symbol.index == axis ? Array<double>::list(line)
                                : Array<double>::single(point[symbol.index]);
  });
  return {evaluation(parts.real).values, evaluation(parts.imaginary).values};
}

struct Roughness {
  /// The node at which it is, and the power as which the coefficients fall.
  std::size_t node;
  double exponent;
};

std::optional<Roughness> roughness_of(std::vector<double> values, const std::vector<double>& units,
                                      const Matrix<double>& to_series) {
  if (values.size() == 1) return std::nullopt;
  // 0/0 at an end: the neighbours are so close that they stand in for the limit well enough.
  for (const auto& [end, next, far] : {std::array<std::size_t, 3>{0, 1, 2},
                                       {sampled_degree, sampled_degree - 1, sampled_degree - 2}}) {
    if (!std::isfinite(values[end])) values[end] = (4 * values[next] - values[far]) / 3;
  }
  Matrix<double> series = Matrix<double>::row(std::move(values)) * to_series;
  std::vector<double> envelope = series.values;
  for (double& entry : envelope) entry = std::abs(entry);
  envelope = envelope_of(envelope);
  const double exponent =
      std::log2(envelope[sampled_degree / 8] / envelope[sampled_degree / 2]) / 2;
  const bool steady =
      envelope[sampled_degree / 8] / envelope[sampled_degree / 4] > std::exp2(exponent / 2);
  if (!(envelope[sampled_degree / 2] > 1e-13 * envelope[0] && steady && exponent > 0.5 &&
        exponent < 8))
    return std::nullopt;
  std::fill_n(series.values.begin(), sampled_degree / 2, 0.0);
  const std::vector<double> rough = (series * chebyshev_table(sampled_degree + 1, units)).values;
  const auto peak = std::max_element(rough.begin(), rough.end(),
                                     [](double a, double b) { return std::abs(a) < std::abs(b); });
  return Roughness{static_cast<std::size_t>(peak - rough.begin()), exponent};
}

}  // namespace

std::vector<std::string> rough_formulas(const Model& model) {
  Graph graph = model.graph;
  const auto along = [&](const Axis& axis, double fraction) {
    return std::lerp(constant_value<double>(graph, axis.start),
                     constant_value<double>(graph, axis.end), fraction);
  };
  PerAxis<double> point{};
  for (const Axis& axis : model.axes)
    point[axis.index] = along(axis, axis.role == Role::time ? 0 : 0.47);
  const std::vector<double> units = chebyshev_extrema<double>(sampled_degree);
  Matrix<double> to_series;
  std::vector<std::string> sentences;
  for (const Axis& axis : model.space()) {
    if (!std::isfinite(point[axis.index])) continue;
    std::vector<double> places(units.size());
    for (std::size_t k = 0; k <= sampled_degree; ++k) places[k] = along(axis, units[k]);
    for (const Named& formula : model.formulas) {
      if (!graph.has(formula.value, trait::along(axis.index)) ||
          graph.has(formula.value, trait::unknown))
        continue;
      if (to_series.empty()) to_series = Interpolation<double>(units).to_chebyshev().transposed();
      for (const std::size_t part : {0, 1}) {
        const auto on = [&](const std::vector<double>& line) {
          return roughness_of(sample(graph, formula.value, point, axis.index, line)[part], units,
                              to_series);
        };
        const std::optional<Roughness> found = on(places);
        if (!found) continue;
        // A kink looks the same from close by, and a smooth bump or front does not.
        const double low = std::max(units[found->node] - 0.37 * close_by, 0.0);
        std::vector<double> near(units.size());
        for (std::size_t k = 0; k <= sampled_degree; ++k)
          near[k] = along(axis, std::lerp(low, std::min(low + close_by, 1.0), units[k]));
        const std::optional<Roughness> again = on(near);
        if (!again || std::abs(again->exponent - found->exponent) > 1) continue;
        sentences.push_back(formula.origin.location() + " is not smooth near " + axis.name + " = " +
                            brief(std::round(places[found->node] * 1000) / 1000) +
                            " (its coefficients fall only as j^-" + brief(found->exponent) +
                            "), so the solution converges slowly");
        break;
      }
    }
  }
  return sentences;
}

std::vector<std::string> mild_corners(const System& system) {
  if (!system.corners.empty()) return {};
  Graph graph = system.graph;
  std::vector<std::string> sentences;
  for (Corner& corner : find_mild_corners(graph, *system.model, system.coefficients,
                                          1e3 * harmless_disagreement(*system.model)))
    sentences.push_back(std::move(corner.sentence));
  return sentences;
}

std::string causes_in_the_inputs(const Model& root, const System& system) {
  std::string text;
  for (const std::string& warning : root.warnings) text += "\n  " + warning;
  for (const Corner& corner : system.corners) text += "\n  " + corner.sentence;
  for (const std::string& sentence : mild_corners(system)) text += "\n  " + sentence;
  for (const std::string& sentence : rough_formulas(root)) text += "\n  " + sentence;
  return text;
}

bool may_be_rough(const System& system) {
  const Model& model = *system.model;
  const auto is_rough = [&](Expr expr) { return model.graph.has(expr, trait::piecewise); };
  return std::ranges::any_of(model.rows, is_rough, &Row::residual) ||
         std::ranges::any_of(model.formulas, is_rough, &Named::value) || !system.corners.empty() ||
         !mild_corners(system).empty();
}

std::optional<Origin> formula_at_fault(const Model& model, const PerAxis<double>& point) {
  Graph graph = model.graph;
  for (const Named& formula : model.formulas) {
    if (graph.has(formula.value, trait::unknown | trait::given)) continue;
    for (const std::vector<double>& values : sample(graph, formula.value, point, 0, {point[0]})) {
      if (!std::isfinite(values[0])) return formula.origin;
    }
  }
  return std::nullopt;
}

}  // namespace spinfinity
