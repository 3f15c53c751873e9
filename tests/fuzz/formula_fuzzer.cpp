// Any bytes give a refusal, or a formula that can be differentiated and printed, and whose print
// parses to the same value.
#include <cmath>
#include <cstdlib>

#include "foundation/expression/calculus.hpp"
#include "foundation/expression/evaluation.hpp"
#include "foundation/expression/parser.hpp"
#include "foundation/expression/printer.hpp"

namespace {

using namespace spinfinity;

class OneCoordinate final : public Names {
 public:
  explicit OneCoordinate(Graph& graph) : rho_(graph.coordinate(first_space_axis)) {}
  Expr value(const std::string& name) override { return name == "rho" ? rho_ : no_expr; }

 private:
  Expr rho_;
};

double value_of(const Graph& graph, Expr expr) {
  Evaluation<double> evaluate(graph, [](const Symbol& /*rho*/, Evaluation<double>& /*self*/) {
    return Array<double>::single(0.375);
  });
  return evaluate(expr).values[0];
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  Graph graph;
  OneCoordinate names(graph);
  Expr formula = no_expr;
  double value = NAN;
  try {
    formula =
        parse_formula(graph, {reinterpret_cast<const char*>(data), size}, names, Syntax::equation);
    if (!graph.has(formula, trait::complex)) value = value_of(graph, formula);
    total_derivative(graph, formula, first_space_axis);
  } catch (const ExpressionError&) {
    if (formula == no_expr) return 0;
  }
  // Jumps and integrals stand only in rows, which are never stored.
  if (graph.has(formula, trait::non_local)) return 0;
  const std::string text = print_formula(
      graph, formula, [&](Expr node) { return graph[node].op == Op::symbol ? "rho" : ""; });
  const Expr again = parse_formula(graph, text, names, Syntax::stored);
  if (std::isfinite(value) && value_of(graph, again) != value) std::abort();
  return 0;
}
