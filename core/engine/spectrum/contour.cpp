#include "engine/spectrum/contour.hpp"

#include <algorithm>
#include <map>

#include "foundation/expression/calculus.hpp"

namespace spinfinity {
namespace {

// More would weigh the points of a domain too unevenly.
constexpr int most_cleared_power = 12;

// Writes expressions as products of powers of bases. The base of a sum is what is left of it once
// the powers that its terms share are taken out, so the base of a rational one is a polynomial.
class Bases {
 public:
  using Exponents = std::map<Expr, int>;

  explicit Bases(Graph& graph) : graph_(graph) {}

  const Exponents& operator()(Expr expr) {
    if (const auto known = found_.find(expr); known != found_.end()) return known->second;
    return found_[expr] = factor(expr);
  }

  /// The least power of each base in either.
  static Exponents shared(Exponents a, const Exponents& b) {
    for (const auto& entry : b) a.try_emplace(entry.first);
    for (auto& [base, power] : a) power = std::min(power, b.contains(base) ? b.at(base) : 0);
    std::erase_if(a, [](const auto& entry) { return entry.second == 0; });
    return a;
  }

  /// What clears the polynomials among the denominators.
  Expr multiplier(const Exponents& exponents) {
    Expr product = one;
    for (const auto& [base, power] : exponents) {
      if (power < 0 && power >= -most_cleared_power && polynomials_.contains(base))
        product = graph_.multiply(product, raised(polynomials_[base], -power));
    }
    return product;
  }

 private:
  Expr raised(Expr base, int power) { return graph_.power(base, graph_.rational(power)); }

  bool is_rational(Expr expr) {
    return std::ranges::all_of(
        (*this)(expr), [&](const auto& entry) { return polynomials_.contains(entry.first); });
  }

  Exponents factor(Expr expr) {
    if (!graph_.has(expr, trait::position)) return {};
    const Node node = graph_[expr];
    if (node.op == Op::symbol) polynomials_[expr] = expr;
    const std::optional<int> count =
        node.op == Op::power ? graph_.as_integer(node.b) : std::nullopt;
    if (node.op != Op::add && node.op != Op::multiply && node.op != Op::divide && !count)
      return {{expr, 1}};
    Exponents own = (*this)(node.a);
    if (count) {
      for (auto& entry : own) entry.second = std::clamp(entry.second * *count, -1000, 1000);
    } else if (node.op != Op::add) {
      for (const auto& [base, power] : (*this)(node.b))
        own[base] += node.op == Op::multiply ? power : -power;
    } else {
      own = shared(own, (*this)(node.b));
      if (is_rational(node.a) && is_rational(node.b)) {
        Expr left = expr;
        for (const auto& [base, power] : own)
          left = graph_.multiply(left, raised(polynomials_[base], -power));
        polynomials_[expr] = left;
      }
      own[expr] = 1;
    }
    return own;
  }

  Graph& graph_;
  std::map<Expr, Exponents> found_;
  std::map<Expr, Expr> polynomials_;
};

class ContourPass {
 public:
  ContourPass(Graph& graph, Expr path)
      : graph_(graph), unit_(graph.unit(first_space_axis)), path_(path), bases_(graph) {}

  void operator()(PencilRow& row) {
    for (PencilShare& share : row.shares) {
      gather(share, row.origin);
      if (row.axis == max_axes) clear_denominators(share);
    }
  }

 private:
  // The weights of the derivatives along the path in one by the real unit.
  const std::vector<Expr>& derivative(std::size_t order) {
    while (derivatives_.size() <= order) {
      const Expr slope = partial(graph_, path_, unit_);
      std::vector<Expr> next(derivatives_.size() + 1, zero);
      for (std::size_t k = 0; k + 1 < next.size(); ++k) {
        const Expr weight = derivatives_.back()[k];
        next[k] = graph_.add(next[k], graph_.divide(partial(graph_, weight, unit_), slope));
        next[k + 1] = graph_.divide(weight, slope);
      }
      derivatives_.push_back(std::move(next));
    }
    return derivatives_[order];
  }

  void gather(PencilShare& share, const Origin& origin) {
    std::map<std::tuple<std::size_t, Orders, std::size_t>, Expr> sums;
    const auto add = [&](const PencilTerm& term, Expr coefficient) {
      Expr& sum = sums[{term.field, term.orders, term.part}];
      sum = graph_.add(std::max(sum, zero), coefficient);
    };
    for (PencilTerm term : share.terms) {
      Expr coefficient = coefficient_of(graph_, term);
      if (path_ == no_expr) {
        add(term, coefficient);
        continue;
      }
      if (graph_.has(coefficient, trait::piecewise))
        refuse(origin, "a map that leaves the real axis needs analytic coefficients");
      coefficient = substitute(graph_, coefficient, unit_, path_);
      int& order = term.orders[first_space_axis];
      for (const Expr weight : derivative(std::exchange(order, 0))) {
        if (weight != zero) add(term, graph_.multiply(weight, coefficient));
        ++order;
      }
    }
    share.terms.clear();
    for (const auto& [key, sum] : sums) {
      const auto& [field, orders, part] = key;
      if (sum != zero) share.terms.push_back({{.mixed = sum}, field, orders, part});
    }
  }

  void clear_denominators(PencilShare& share) {
    Bases::Exponents least;
    for (const PencilTerm& term : share.terms) least = Bases::shared(least, bases_(term.mixed));
    const Expr multiplier = bases_.multiplier(least);
    for (PencilTerm& term : share.terms) term.mixed = graph_.multiply(multiplier, term.mixed);
  }

  Graph& graph_;
  Expr unit_, path_;
  Bases bases_;
  std::vector<std::vector<Expr>> derivatives_{{one}};
};

}  // namespace

PencilRows on_contour(Graph& graph, PencilRows rows, Expr path) {
  ContourPass pass(graph, path);
  for (PencilRow& row : rows.rows) pass(row);
  for (PencilRow& row : rows.checks) pass(row);
  return rows;
}

}  // namespace spinfinity
