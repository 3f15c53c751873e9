#include "engine/operator/monomials.hpp"

#include <algorithm>

#include "foundation/expression/algebra.hpp"
#include "foundation/expression/calculus.hpp"

namespace spinfinity {
namespace {

constexpr Traits position = trait::time | trait::space;
// Past these an expression stays whole. That loses structure, never accuracy.
constexpr std::size_t most_monomials = 48;
constexpr int most_steps = 4000;

using Sum = std::vector<Monomial>;

class Expansion {
 public:
  explicit Expansion(Graph& graph) : graph_(graph) {}

  Sum operator()(Expr expr, int power) {
    const Node node = graph_[expr];
    if (node.op == Op::rational) return {{graph_.power(expr, graph_.rational(power))}};
    Sum sum;
    if (graph_.has(expr, position) && ++steps_ < most_steps) {
      const int count = node.op == Op::power ? graph_.as_integer(node.b).value_or(0) : 0;
      if (node.op == Op::multiply || node.op == Op::divide) {
        const Sum first = (*this)(node.a, power);
        sum = times(first, (*this)(node.b, node.op == Op::divide ? -power : power));
      } else if (count != 0 && std::abs(count) < 1000 && std::abs(power) < 1000) {
        sum = (*this)(node.a, power * count);
      } else if (node.op == Op::add && power > 0 && power < 5 && should_open(node)) {
        sum = opened(node, power);
      }
    }
    if (sum.empty() || sum.size() > most_monomials) return {{one, {{expr, power}}}};
    return sum;
  }

 private:
  static bool should_open(const Node& sum) {
    return (sum.traits & position) == position || (sum.traits & trait::quotient) != 0;
  }

  Sum opened(const Node& node, int power) {
    Sum terms = (*this)(node.a, 1);
    for (Monomial& monomial : (*this)(node.b, 1)) add(terms, std::move(monomial));
    Sum result = terms;
    for (int k = 1; k < power && result.size() <= most_monomials; ++k)
      result = times(result, terms);
    return result;
  }

  void add(Sum& sum, Monomial monomial) {
    for (Monomial& other : sum) {
      if (other.factors != monomial.factors) continue;
      other.weight = graph_.add(other.weight, monomial.weight);
      return;
    }
    sum.push_back(std::move(monomial));
  }

  Sum times(const Sum& a, const Sum& b) {
    Sum product;
    for (const Monomial& x : a) {
      for (const Monomial& y : b) {
        Monomial term{graph_.multiply(x.weight, y.weight), x.factors};
        for (const Monomial::Factor& factor : y.factors) term.multiply(factor.base, factor.power);
        add(product, std::move(term));
      }
    }
    return product;
  }

  Graph& graph_;
  int steps_ = 0;
};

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
    if (node.op == Op::function && static_cast<Function>(node.code) == Function::log)
      return logarithm(a);
    return graph_.rebuild(node, a, has_second_operand(node.op) ? (*this)(node.b) : no_expr);
  }

  // By Taylor's theorem at the end.
  Expr as_multiple_of_gap(Expr sum) {
    const Expr time = graph_.symbol({Symbol::time});
    if (substitute(graph_, sum, time, end_) != zero) return no_expr;
    const int degree = polynomial_degree(graph_, sum, trait::time, 12).value_or(0);
    if (degree == 0) return no_expr;
    std::vector<Math> taylor;
    Math derivative = gap_.with(sum);
    for (int k = 1; k <= degree; ++k) {
      derivative = gap_.with(partial(graph_, derivative, time)) / (-sign_ * k);
      taylor.push_back(gap_.with(substitute(graph_, derivative, time, end_)));
    }
    Math result = gap_.with(zero);
    for (auto term = taylor.rbegin(); term != taylor.rend(); ++term)
      result = gap_ * (*term + result);
    return result;
  }

  Expr logarithm(Expr argument) {
    Sum sum = expand(graph_, argument);
    const int power = sum.size() == 1 ? sum[0].power_of(gap_) : 0;
    if (power == 0) return graph_.call(Function::log, argument);
    sum[0].multiply(gap_, -power);
    const Math rest = gap_.with(product_of(graph_, sum[0]));
    return power * gap_.with(graph_.symbol({Symbol::log_gap})) + rest.call(Function::log);
  }

  Graph& graph_;
  Expr end_;
  int sign_;
  Math gap_;
  NodeMap done_;
};

}  // namespace

int Monomial::power_of(Expr base) const {
  const auto found = std::find_if(factors.begin(), factors.end(),
                                  [&](const Factor& factor) { return factor.base == base; });
  return found != factors.end() ? found->power : 0;
}

void Monomial::multiply(Expr base, int power) {
  auto place = std::find_if(factors.begin(), factors.end(),
                            [&](const Factor& factor) { return factor.base >= base; });
  if (place == factors.end() || place->base != base) place = factors.insert(place, {base, 0});
  place->power += power;
  if (place->power == 0) factors.erase(place);
}

std::vector<Monomial> expand(Graph& graph, Expr expr) {
  Sum sum = Expansion(graph)(expr, 1);
  std::erase_if(sum, [](const Monomial& monomial) { return monomial.weight == zero; });
  return sum;
}

Expr product_of(Graph& graph, const Monomial& monomial) {
  Math product{&graph, monomial.weight};
  for (const auto& [base, power] : monomial.factors)
    product = product * product.with(base).power(power);
  return product;
}

Expr product_of(Graph& graph, const Monomial& monomial, Traits dependence) {
  Expr above = dependence == 0 ? monomial.weight : one;
  Expr below = one;
  for (const auto& [base, power] : monomial.factors) {
    if ((graph[base].traits & position) != dependence) continue;
    Expr& side = power > 0 ? above : below;
    side = graph.multiply(side, graph.power(base, graph.rational(std::abs(power))));
  }
  return graph.divide(above, below);
}

Expr with_gap(Graph& graph, Expr expr, Expr end, int sign) {
  return graph.has(expr, trait::time) ? GapRewriter(graph, end, sign)(expr) : expr;
}

}  // namespace spinfinity
