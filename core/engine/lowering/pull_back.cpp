#include "engine/lowering/pull_back.hpp"

#include "foundation/expression/algebra.hpp"
#include "foundation/expression/calculus.hpp"
#include "foundation/expression/monomials.hpp"

namespace spinfinity {
namespace {

// Writes polynomials in time that vanish at its end as multiples of Symbol::gap, and log(gap) as
// Symbol::log_gap, since near the end both are lost to rounding if computed from the time.
class GapRewriter {
 public:
  GapRewriter(Graph& graph, Expr end, int sign)
      : graph_(graph), end_(end), sign_(sign), gap_{&graph, graph.symbol({Symbol::gap})} {}

  Expr operator()(Expr expr) {
    if (!graph_.has(expr, trait::time)) return expr;
    if (const Expr known = done_.find(expr)) return known;
    return done_.insert(expr, rewrite(expr));
  }

 private:
  Expr rewrite(Expr expr) {
    const Node node = graph_[expr];
    if (node.op == Op::symbol || node.op == Op::callback) return expr;
    if (node.op == Op::add && (node.traits & trait::variable) == trait::time) {
      if (const Expr multiple = as_multiple_of_gap(expr)) return multiple;
    }
    const Expr a = (*this)(node.a);
    if (graph_.is_call(expr, Function::log)) return logarithm(a);
    return graph_.rebuild(node, a, has_second_operand(node.op) ? (*this)(node.b) : no_expr);
  }

  // By Taylor's theorem at the end.
  Expr as_multiple_of_gap(Expr sum) {
    const Expr time = graph_.coordinate(time_axis);
    if (substitute(graph_, sum, time, end_) != zero) return no_expr;
    const int degree = polynomial_degree(graph_, sum, trait::time, 12).value_or(0);
    if (degree == 0) return no_expr;
    std::vector<Expression> taylor;
    Expression derivative = gap_.with(sum);
    for (int k = 1; k <= degree; ++k) {
      derivative = gap_.with(partial(graph_, derivative, time)) / (-sign_ * k);
      taylor.push_back(gap_.with(substitute(graph_, derivative, time, end_)));
    }
    Expression result = gap_.with(zero);
    for (auto term = taylor.rbegin(); term != taylor.rend(); ++term)
      result = gap_ * (*term + result);
    return result;
  }

  Expr logarithm(Expr argument) {
    std::vector<Monomial> sum = expand(graph_, argument);
    const int power = sum.size() == 1 ? sum[0].power_of(gap_) : 0;
    if (power == 0) return graph_.call(Function::log, argument);
    sum[0].multiply(gap_, -power);
    const Expression rest = gap_.with(product_of(graph_, sum[0]));
    return power * gap_.with(graph_.symbol({Symbol::log_gap})) + rest.call(Function::log);
  }

  Graph& graph_;
  Expr end_;
  int sign_;
  Expression gap_;
  NodeMap done_;
};

}  // namespace

PullBack::PullBack(Graph& graph, const Axis* time, const PerAxis<Expr>& places)
    : graph_(graph),
      time_(time),
      to_grid_(graph, trait::unknown | trait::space, [&graph, places](const Symbol& symbol) {
        if (symbol.kind == Symbol::field)
          return chain_rule(graph, symbol, places, graph.symbol({Symbol::speed}));
        return symbol.kind == Symbol::coordinate ? places[symbol.index] : no_expr;
      }) {}

Expr PullBack::operator()(Expr expr) {
  const bool in_time = time_ != nullptr && graph_.has(expr, trait::time);
  return to_grid_(in_time ? GapRewriter(graph_, time_->end, time_->sign)(expr) : expr);
}

}  // namespace spinfinity
