#include "engine/lowering/grid_row.hpp"

#include <algorithm>

#include "engine/lowering/row_scaling.hpp"
#include "foundation/expression/linear_form.hpp"

namespace spinfinity {
namespace {

// Terms of one unknown with the same factors in space are one term, and so are all that mix.
void add_term(Graph& graph, Term term, std::vector<Term>& terms) {
  if (term.mixed != one) {
    Expr product = term.scale;
    for (const Expr factor : term.factors) product = graph.multiply(product, factor);
    term = {{.mixed = graph.multiply(product, term.mixed)}, term.field, term.orders};
  }
  for (Term& other : terms) {
    if (other.field != term.field || other.orders != term.orders ||
        (other.mixed == one) != (term.mixed == one) ||
        !std::equal(term.factors.begin() + 1, term.factors.end(), other.factors.begin() + 1)) {
      continue;
    }
    Expr& in_time = other.factors[time_axis];
    if (term.mixed != one) {
      other.mixed = graph.add(other.mixed, term.mixed);
    } else if (in_time == term.factors[time_axis]) {
      other.scale = graph.add(other.scale, term.scale);
    } else {
      in_time = graph.add(graph.multiply(other.scale, in_time),
                          graph.multiply(term.scale, term.factors[time_axis]));
      other.scale = one;
    }
    return;
  }
  terms.push_back(term);
}

// Appends the form's field terms, and returns the factor by which it multiplied them.
Monomial add_terms(Graph& graph, const LinearForm& form, Scaling scaling,
                   std::vector<Term>& terms) {
  std::vector<Expr> unknowns;
  std::vector<Monomial> coefficients;
  for (const auto& [unknown, coefficient] : form.entries) {
    if (graph[unknown].code != Symbol::grid_field) continue;
    for (Monomial& monomial : expand(graph, coefficient))
      coefficients.push_back(std::move(monomial));
    unknowns.resize(coefficients.size(), unknown);
  }
  if (form.nonlinear != zero)
    std::ranges::move(expand(graph, form.nonlinear), std::back_inserter(coefficients));
  Monomial scale = scaling == Scaling::allowed ? row_scale(graph, coefficients) : Monomial{};
  for (std::size_t k = 0; k < unknowns.size(); ++k) {
    const Symbol symbol = graph.symbol_of(unknowns[k]);
    if (scaling == Scaling::allowed)
      coefficients[k] = scaled(graph, std::move(coefficients[k]), scale);
    add_term(graph, {separate(graph, coefficients[k]), symbol.index, symbol.orders}, terms);
  }
  std::erase_if(terms, [](const Term& term) {
    return term.scale == zero || term.factors[time_axis] == zero || term.mixed == zero;
  });
  return scale;
}

}  // namespace

int GridRow::order(std::size_t axis) const {
  int highest = 0;
  for (const Term& term : terms) highest = std::max(highest, term.orders[axis]);
  return highest;
}

// Under a time map the gap underflows, so gap / gap must cancel before it is evaluated.
Expr RowLowering::times(const Monomial& scale, Expr expr) {
  if (expr == zero) return zero;
  if (!model_.crowds_the_end()) return graph_.multiply(product_of(graph_, scale), expr);
  Expr sum = zero;
  for (Monomial& monomial : expand(graph_, expr)) {
    for (const auto& [base, power] : scale.factors) monomial.multiply(base, power);
    sum = graph_.add(sum, product_of(graph_, monomial));
  }
  return sum;
}

Expr RowLowering::scaled_nonlinear(const Monomial& scale, Expr expr) {
  const Expr speed = graph_.symbol({Symbol::speed});
  const auto is_speed = [&](const Monomial::Factor& factor) { return factor.base == speed; };
  if (expr == zero || (!model_.crowds_the_end() && std::ranges::all_of(scale.factors, is_speed)))
    return graph_.multiply(product_of(graph_, scale), expr);
  Expr sum = zero;
  for (Monomial& monomial : expand(graph_, expr))
    sum = graph_.add(sum, product_of(graph_, scaled(graph_, std::move(monomial), scale)));
  return sum;
}

// `residual` is real, and not yet on the grid.
void RowLowering::add_tangent(Expr residual, Expr factor, GridRow& row) {
  for (const auto& [unknown, slope] : slopes_of(graph_, row.nonlinear))
    row.slopes.push_back({graph_.symbol_of(unknown), slope});
  Expr tangent = zero;
  for (const auto& [unknown, slope] : slopes_of(graph_, linear_form(graph_, residual).nonlinear))
    tangent = graph_.add(tangent, graph_.multiply((*typical_)(graph_, slope), unknown));
  for (const auto& [unknown, coefficient] : linear_form(graph_, pull_back_(tangent)).entries) {
    const Symbol symbol = graph_.symbol_of(unknown);
    if (symbol.kind == Symbol::grid_field)
      row.terms.push_back(
          {{.mixed = graph_.multiply(factor, coefficient)}, symbol.index, symbol.orders, true});
  }
}

GridRow RowLowering::operator()(Expr residual, std::size_t copy, Scaling scaling,
                                const Origin& origin, Expr weight) try {
  const auto on_grid = [&](Expr expr) { return graph_.multiply(weight, pull_back_(expr)); };
  const RealRow real = make_real_(expand_derivatives(graph_, residual), copy);
  const LinearForm form = linear_form(graph_, on_grid(real.residual));

  GridRow row{.scalar_coefficients = std::vector<Expr>(form_.scalars, zero), .origin = origin};
  const Monomial scale = add_terms(graph_, form, scaling, row.terms);
  Expr nonlinear = form.nonlinear;
  for (const auto& [unknown, coefficient] : form.entries) {
    const Symbol symbol = graph_.symbol_of(unknown);
    if (symbol.kind == Symbol::scalar)
      row.scalar_coefficients[symbol.index] = times(scale, coefficient);
    if (symbol.kind == Symbol::reading)
      nonlinear = graph_.add(nonlinear, graph_.multiply(coefficient, unknown));
  }
  if (nonlinear != zero) row.nonlinear = scaled_nonlinear(scale, nonlinear);
  if (nonlinear != zero && typical_ != nullptr)
    add_tangent(real.residual, graph_.multiply(weight, product_of(graph_, scale)), row);
  const bool shared = real.sources.empty() && (form.constant == zero || form_.columns_per_set == 1);
  for (std::size_t column = 0; column < (shared ? 1 : model_.sets * form_.columns_per_set);
       ++column) {
    const Expr own = real.sources.empty() ? zero : on_grid(real.sources[column]);
    const bool is_real_part = column % form_.columns_per_set == 0;
    row.sources.push_back(times(scale, graph_.add(own, is_real_part ? form.constant : zero)));
  }
  return row;
} catch (const ExpressionError& error) {
  refuse(origin, error.what());
}

std::vector<std::vector<Expr>> RowLowering::initial_values() {
  std::vector<std::vector<Expr>> values = make_real_.initial_values();
  for (std::vector<Expr>& column : values) {
    for (Expr& value : column) value = pull_back_.in_space(value);
  }
  return values;
}

std::vector<State> RowLowering::guesses() {
  std::vector<State> states;
  for (std::size_t set = 0; set < model_.sets; ++set) {
    State& state = states.emplace_back(make_real_(State{model_.guesses}, set));
    std::erase_if(state.values,
                  [&](const auto& entry) { return graph_.has(entry.second, trait::given); });
    for (auto& entry : state.values) entry.second = pull_back_.in_space(entry.second);
  }
  return states;
}

}  // namespace spinfinity
