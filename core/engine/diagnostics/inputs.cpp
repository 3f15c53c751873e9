#include "engine/diagnostics/inputs.hpp"

#include <algorithm>
#include <map>

#include "engine/diagnostics/regularity.hpp"
#include "engine/operator/sampler.hpp"
#include "foundation/expression/calculus.hpp"
#include "foundation/expression/complex.hpp"
#include "foundation/numeric/polynomials.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

constexpr std::array<Traits, 2> axis_traits{trait::time, trait::space};

// Each input, with the size that it is measured against; 0 stands for its own.
using Inputs = std::map<Expr, double>;

Inputs inputs_of(const System& system, const std::vector<double>& sizes, bool at_start) {
  Inputs inputs;
  for (std::size_t column = 0; column < sizes.size() * system.columns_per_set; ++column) {
    const double size = sizes[column / system.columns_per_set];
    for (const Expr value : at_start ? system.initial[column] : std::vector<Expr>{})
      inputs.emplace(value, size);
    for (const auto* rows : {&system.equations, &system.boundary}) {
      for (std::size_t r = 0; !at_start && r < rows->size(); ++r) {
        const SystemRow& row = (*rows)[r];
        const auto placed = [&](Expr expr) {
          Graph& graph = system.problem->graph;
          return row.edge == 0 ? expr
                               : substitute(graph, expr, graph.symbol({Symbol::space_unit}),
                                            row.edge == SPF_START ? zero : one);
        };
        inputs.emplace(placed(row.source(column)), size);
        for (std::size_t k = 0; column == 0 && k < row.terms.size(); ++k) {
          for (const Expr factor : {row.terms[k].time, row.terms[k].space, row.terms[k].mixed})
            inputs.emplace(placed(factor), 0);
        }
      }
    }
  }
  return inputs;
}

// Compares inputs with their interpolants along one axis, on a few lines of the other.
template <class Real>
class Scan {
 public:
  Scan(const System& system, const Slab& slab, std::size_t axis, const std::vector<double>& nodes,
       const std::vector<double>& between, const std::vector<double>& lines)
      : axis_(axis),
        on_nodes_(system, slab, convert_all<Real>(axis == 0 ? nodes : lines),
                  convert_all<Real>(axis == 0 ? lines : nodes)),
        between_(system, slab, convert_all<Real>(axis == 0 ? between : lines),
                 convert_all<Real>(axis == 0 ? lines : between)),
        to_series_(Interpolation<Real>(convert_all<Real>(nodes)).to_chebyshev().transposed()),
        from_series_(chebyshev_table(nodes.size(), convert_all<Real>(between))) {}

  struct Finding {
    /// Zero unless it is far more than the interpolant's own tail leads one to expect.
    double defect = 0;
    double size = 0;
    std::size_t where = 0;
  };

  Finding operator()(Expr expr) {
    const Matrix<Real> sampled = along_rows(on_nodes_(expr));
    const Matrix<Real> truth = along_rows(between_(expr));
    if (sampled.columns != to_series_.rows || !std::isfinite(largest(sampled.values))) return {};
    const Matrix<Real> series = sampled * to_series_;
    const Matrix<Real> interpolated = series * from_series_;
    Finding finding;
    double tail = 0;
    for (std::size_t i = 0; i < truth.rows; ++i) {
      const std::size_t count = std::min<std::size_t>(series.columns, 3);
      tail = std::max(tail, largest(&series(i, series.columns - count), count));
      for (std::size_t j = 0; j < truth.columns; ++j) {
        const double defect = magnitude(truth(i, j) - interpolated(i, j));
        if (!std::isfinite(defect)) continue;
        finding.size = std::max(finding.size, magnitude(truth(i, j)));
        if (defect > finding.defect) std::tie(finding.defect, finding.where) = std::pair(defect, j);
      }
    }
    const auto expected =
        static_cast<double>(30 + series.columns) * (tail + 8 * epsilon<double>() * finding.size);
    return finding.defect > expected ? finding : Finding{};
  }

 private:
  [[nodiscard]] Matrix<Real> along_rows(const Matrix<Real>& values) const {
    return axis_ == 0 ? values.transposed() : values;
  }

  std::size_t axis_;
  Sampler<Real> on_nodes_, between_;
  Matrix<Real> to_series_, from_series_;
};

double scan_slab(const System& system, const Slab& slab, std::size_t axis,
                 const std::vector<double>& nodes, const std::vector<double>& lines, Inputs inputs,
                 std::size_t samples) {
  const Graph& graph = system.problem->graph;
  std::erase_if(inputs, [&](const auto& input) {
    return !graph.has(input.first, axis_traits[axis]) || graph.has(input.first, trait::given) ||
           polynomial_degree(graph, input.first, axis_traits[axis],
                             std::min(4, static_cast<int>(nodes.size()) / 2));
  });
  if (inputs.empty()) return 0;
  // Evenly spread, and off every simple fraction, so that no wave can hide from them too.
  std::vector<double> between(samples);
  for (std::size_t k = 0; k < samples; ++k) {
    between[k] = (static_cast<double>(k) + 0.5 + 0.3 * std::sin(static_cast<double>(k * k))) /
                 static_cast<double>(samples);
  }
  Scan<double> scan(system, slab, axis, nodes, between, lines);
  double worst = 0;
  for (const auto& [expr, size] : inputs) {
    const auto suspect = scan(expr);
    if (suspect.defect == 0) continue;
    // It may be no more than a formula that cancels in double.
    const PrecisionScope scope(160);
    const double defect =
        Scan<Big>(system, slab, axis, nodes, {between[suspect.where]}, lines)(expr).defect;
    if (defect > suspect.defect / 2)
      worst = std::max(worst, defect / std::max(size > 0 ? size : suspect.size, defect));
  }
  return worst;
}

Matrix<double> sample(const Problem& problem, Expr expr, double time,
                      const std::vector<double>& places) {
  return Evaluation<double>(
      problem.graph, [&](const Symbol& symbol, Evaluation<double>& /*unused*/) {
        return symbol.kind == Symbol::space
                   ? Matrix<double>::row(places)
                   : Matrix<double>::single(symbol.kind == Symbol::time ? time : 0);
      })(expr);
}

std::vector<Expr> real_parts(Problem& problem, Expr expr) {
  const Parts parts = ComplexSplitter(problem.graph)(expr);
  return {parts.real, parts.imaginary};
}

}  // namespace

std::array<double, 2> unseen_input(const System& system, const Solved& solved,
                                   const std::vector<double>& sizes) {
  const std::size_t samples = sizes.size() > 8 ? 512 : 2048;
  const std::vector<double> lines{0.02, 0.13, 0.27, 0.39, 0.5, 0.62, 0.76, 0.88, 0.99};
  std::array<double, 2> unseen{};
  unseen[1] = scan_slab(system, system.slabs.front(), 1, solved.nodes[1], {0.0},
                        inputs_of(system, sizes, true), samples);
  const Inputs inputs = inputs_of(system, sizes, false);
  for (const Slab& slab : system.slabs) {
    const std::size_t in_time = std::max(samples / system.slabs.size(), 4 * solved.nodes[0].size());
    unseen[0] =
        std::max(unseen[0], scan_slab(system, slab, 0, solved.nodes[0], lines, inputs, in_time));
    // Space is scanned in a few slabs only.
    if ((&slab - system.slabs.data()) % (system.slabs.size() / 4 + 1) != 0) continue;
    unseen[1] =
        std::max(unseen[1], scan_slab(system, slab, 1, solved.nodes[1], lines, inputs, samples));
  }
  for (const System& child : system.initial_systems) {
    if (child.problem != nullptr)
      unseen[1] = std::max(unseen[1], unseen_input(child, solved, sizes)[1]);
  }
  return unseen;
}

std::vector<std::string> rough_inputs(Problem& problem) {
  std::vector<std::string> sentences;
  if (!problem.space) return sentences;
  constexpr std::size_t degree = 512;
  const auto value = [&](Expr expr) { return constant_value<double>(problem.graph, expr); };
  const std::vector<double> units = chebyshev_extrema<double>(degree);
  std::vector<double> places(units.size());
  for (std::size_t k = 0; k <= degree; ++k)
    places[k] = std::lerp(value(problem.space->start), value(problem.space->end), units[k]);
  Matrix<double> to_series;
  for (const Named& formula : problem.formulas) {
    if (!problem.graph.has(formula.value, trait::space) ||
        problem.graph.has(formula.value, trait::unknown))
      continue;
    if (to_series.empty()) to_series = Interpolation<double>(units).to_chebyshev().transposed();
    for (const Expr part : real_parts(problem, formula.value)) {
      Matrix<double> values =
          sample(problem, part, problem.time ? value(problem.time->start) : 0, places);
      if (values.columns == 1) continue;
      // 0/0 at an end: the neighbours are so close that they stand in for the limit well enough.
      for (const auto& [end, next, far] :
           {std::array<std::size_t, 3>{0, 1, 2}, {degree, degree - 1, degree - 2}}) {
        if (!std::isfinite(values.values[end]))
          values.values[end] = (4 * values.values[next] - values.values[far]) / 3;
      }
      Matrix<double> series = values * to_series;
      std::vector<double> envelope = series.values;
      for (double& entry : envelope) entry = std::abs(entry);
      envelope = envelope_of(envelope);
      const double exponent = std::log2(envelope[degree / 8] / envelope[degree / 2]) / 2;
      const bool steady = envelope[degree / 8] / envelope[degree / 4] > std::exp2(exponent / 2);
      if (!(envelope[degree / 2] > 1e-13 * envelope[0] && steady && exponent > 0.5 && exponent < 8))
        continue;
      std::fill_n(series.values.begin(), degree / 2, 0.0);
      const std::vector<double> rough = (series * chebyshev_table(degree + 1, units)).values;
      const auto peak = std::max_element(
          rough.begin(), rough.end(), [](double a, double b) { return std::abs(a) < std::abs(b); });
      sentences.push_back(formula.origin.describe() + " is not smooth near " + problem.space->name +
                          " = " + brief(std::round(places[peak - rough.begin()] * 1000) / 1000) +
                          " (its coefficients fall only as j^-" + brief(exponent) +
                          "), so the solution converges slowly");
      break;
    }
  }
  return sentences;
}

std::optional<Origin> formula_at_fault(Problem& problem, double time, double space) {
  for (const Named& formula : problem.formulas) {
    if (problem.graph.has(formula.value, trait::unknown | trait::given)) continue;
    for (const Expr part : real_parts(problem, formula.value)) {
      if (!std::isfinite(sample(problem, part, time, {space}).values[0])) return formula.origin;
    }
  }
  return std::nullopt;
}

}  // namespace spinfinity
