#include "input/model/problem.hpp"

#include <algorithm>

#include "foundation/expression/calculus.hpp"

namespace spinfinity {
namespace {

bool is_rate(const Graph& graph, Expr unknown) {
  const Symbol symbol = graph.symbol_of(unknown);
  return symbol.time_order == 1 && symbol.space_order == 0;
}

std::size_t count_rates(const Graph& graph, const LinearForm& form) {
  return std::count_if(form.entries.begin(), form.entries.end(),
                       [&](const auto& entry) { return is_rate(graph, entry.unknown); });
}

// What the unknown must be for the form to vanish; no_expr if the form lacks it.
Expr solved_for(Graph& graph, const LinearForm& form, Expr unknown) {
  Expr rest = form.constant;
  Expr pivot = no_expr;
  for (const auto& entry : form.entries) {
    if (entry.unknown == unknown) {
      pivot = entry.coefficient;
    } else {
      rest = graph.add(rest, graph.multiply(entry.coefficient, entry.unknown));
    }
  }
  return pivot == no_expr ? no_expr : graph.negate(graph.divide(rest, pivot));
}

}  // namespace

Expr Problem::for_set(Expr expr, std::size_t set) {
  if (!graph.has(expr, trait::given)) return expr;
  return Rewriter(graph, trait::given, [&](Symbol symbol) {
    if (symbol.kind != Symbol::data) {
      if (children[symbol.owner]->is_initial) symbol.set = set;
      return graph.symbol(symbol);
    }
    Expr value = data[symbol.index].values[set];
    for (int k = 0; k < symbol.space_order; ++k)
      value = total_derivative(graph, value, Symbol::space);
    return value;
  })(expr);
}

Expr Problem::without_time_derivatives(Expr expr) {
  std::vector<Expr> unused;
  for (const Row& row : rows) {
    if (row.kind == SPF_ROW_EQUATION) unused.push_back(row.residual);
  }
  // Gaussian elimination. Each step pivots on the equation with the fewest time derivatives.
  while (true) {
    const LinearForm target = linear_form(graph, expr);
    if (count_rates(graph, target) == 0) return expr;
    std::size_t fewest = fields.size() + 1;
    std::size_t pivot = 0;
    Expr rate = no_expr;
    Expr value = no_expr;
    for (std::size_t k = 0; k < unused.size(); ++k) {
      const LinearForm form = linear_form(graph, unused[k]);
      for (const auto& entry : target.entries) {
        if (!is_rate(graph, entry.unknown) || count_rates(graph, form) >= fewest) continue;
        if (const Expr solved = solved_for(graph, form, entry.unknown)) {
          std::tie(fewest, pivot, rate, value) =
              std::tuple(count_rates(graph, form), k, entry.unknown, solved);
        }
      }
    }
    if (rate == no_expr) return expr;
    unused.erase(unused.begin() + static_cast<std::ptrdiff_t>(pivot));
    for (Expr& residual : unused) residual = substitute(graph, residual, rate, value);
    expr = substitute(graph, expr, rate, value);
  }
}

std::size_t Problem::count_rows(int kind) const {
  return std::count_if(rows.begin(), rows.end(), [&](const Row& row) { return row.kind == kind; });
}

}  // namespace spinfinity
