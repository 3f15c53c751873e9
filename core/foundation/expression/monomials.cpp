#include "foundation/expression/monomials.hpp"

#include <algorithm>
#include <bit>

#include "foundation/expression/algebra.hpp"

namespace spinfinity {
namespace {

// Past these an expression stays whole. That loses structure, never accuracy.
constexpr std::size_t most_monomials = 48;
constexpr int most_steps = 4000;

using Sum = std::vector<Monomial>;

class Expander {
 public:
  explicit Expander(Graph& graph) : graph_(graph) {}

  Sum operator()(Expr expr, int power) {
    const Node node = graph_[expr];
    if (node.op == Op::rational) return {{graph_.power(expr, graph_.rational(power))}};
    Sum sum;
    if (graph_.has(expr, trait::position) && ++steps_ < most_steps) {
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
    return std::popcount<unsigned>(sum.traits & trait::position) > 1 ||
           (sum.traits & trait::quotient) != 0;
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
  Sum sum = Expander(graph)(expr, 1);
  std::erase_if(sum, [](const Monomial& monomial) { return monomial.weight == zero; });
  return sum;
}

Expr product_of(Graph& graph, const Monomial& monomial) {
  Expression product{&graph, monomial.weight};
  for (const auto& [base, power] : monomial.factors)
    product = product * product.with(base).power(power);
  return product;
}

Separated separate(Graph& graph, const Monomial& monomial) {
  Separated above{monomial.weight};
  Separated below;
  for (const auto& [base, power] : monomial.factors) {
    Separated& side = power > 0 ? above : below;
    const unsigned axes = graph[base].traits & trait::position;
    Expr& product = axes == 0                   ? side.scale
                    : std::has_single_bit(axes) ? side.factors[std::countr_zero(axes)]
                                                : side.mixed;
    product = graph.multiply(product, graph.power(base, graph.rational(std::abs(power))));
  }
  const auto divide = [&](Expr& numerator, Expr denominator) {
    if (denominator != one) numerator = graph.divide(numerator, denominator);
  };
  divide(above.scale, below.scale);
  for (std::size_t axis = 0; axis < max_axes; ++axis)
    divide(above.factors[axis], below.factors[axis]);
  divide(above.mixed, below.mixed);
  return above;
}

}  // namespace spinfinity
