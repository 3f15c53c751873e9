#include "engine/lowering/time_order.hpp"

#include <algorithm>

#include "foundation/expression/linear_form.hpp"

namespace spinfinity {
namespace {

// The first time derivatives of fields that an expression holds.
std::vector<Expr> rates_in(const Graph& graph, Expr expr) {
  std::vector<Expr> rates;
  for_each_node(graph, {&expr, 1}, trait::unknown, [&](Expr part) {
    if (graph[part].op == Op::symbol && graph.symbol_of(part).orders == Orders{1})
      rates.push_back(part);
  });
  return rates;
}

// What the rate must be for the residual to vanish; no_expr unless that is linear in it.
Expr solved_for(Graph& graph, Expr residual, Expr rate) {
  for (const auto& [unknown, pivot] : slopes_of(graph, residual)) {
    if (unknown == rate && std::ranges::count(rates_in(graph, pivot), rate) == 0)
      return graph.negate(graph.divide(substitute(graph, residual, rate, zero), pivot));
  }
  return no_expr;
}

// Returns, for each field, the fields that hold it and its time derivatives.
std::vector<std::vector<std::size_t>> add_rate_fields(Model& model) {
  std::vector<std::vector<std::size_t>> chains(model.fields.size());
  for (std::size_t f = 0; f < chains.size(); ++f) {
    chains[f] = {f};
    const std::vector<Expr> initial = model.fields[f].initial;
    std::string name = model.fields[f].name + "_";
    for (std::size_t k = 1; k < initial.size(); ++k) {
      name += model.time()->name;
      const auto taken = [&](const Field& field) { return field.name == name; };
      while (std::any_of(model.fields.begin(), model.fields.end(), taken)) name += '_';
      chains[f].push_back(model.fields.size());
      model.fields.push_back({name, {initial[k]}});
      model.fields[f].initial.resize(1);
      const auto guess = model.guesses.find(model.graph.symbol({Symbol::field, chains[f][k - 1]}));
      if (guess != model.guesses.end() && model.graph.has(guess->second, trait::time)) {
        model.guesses[model.graph.symbol({Symbol::field, chains[f][k]})] =
            total_derivative(model.graph, guess->second, time_axis);
      }
    }
  }
  return chains;
}

void reduce_order(Model& model) {
  Graph& graph = model.graph;
  const std::vector<std::vector<std::size_t>> chains = add_rate_fields(model);
  if (chains.size() == model.fields.size()) return;
  Rewriter reduce(graph, trait::unknown, [&](Symbol symbol) {
    if (symbol.kind != Symbol::field) return no_expr;
    const std::vector<std::size_t>& chain = chains[symbol.index];
    const int taken = std::min(symbol.orders[time_axis], static_cast<int>(chain.size()) - 1);
    symbol.index = chain[taken];
    symbol.orders[time_axis] -= taken;
    return graph.symbol(symbol);
  });
  // Time derivatives that were left as written must be carried out for their order to show.
  const auto reduced = [&](Expr expr) {
    return reduce(replace_operators(graph, expr, trait::derivative, [&](const Node& node, Expr of) {
      const bool in_time = node.op == Op::derivative && node.code == time_axis;
      return in_time && graph.has(of, trait::unknown) ? total_derivative(graph, of, time_axis)
                                                      : no_expr;
    }));
  };
  for (Row& row : model.rows) row.residual = reduced(row.residual);
  for (auto* outputs : {&model.outputs, &model.scalar_outputs, &model.stored_series}) {
    for (Named& output : *outputs) output.value = reduced(output.value);
  }
  for (const std::vector<std::size_t>& chain : chains) {
    for (std::size_t k = 1; k < chain.size(); ++k) {
      const Expr rate = graph.symbol({Symbol::field, chain[k - 1], {1}});
      model.rows.push_back({SPF_ROW_EQUATION,
                            graph.subtract(rate, graph.symbol({Symbol::field, chain[k]})),
                            {},
                            model.origin()});
    }
  }
}

}  // namespace

Model first_order_in_time(Model model) {
  for (Model& child : model.children) child = first_order_in_time(std::move(child));
  if (model.time() == nullptr) return model;
  reduce_order(model);
  // Where dt/du = 0, as at the end of a time map, the series says nothing of a time derivative.
  for (std::size_t k = 1; model.crowds_the_end() && k <= model.derived; ++k) {
    Expr& output = model.outputs[model.outputs.size() - k].value;
    output = Rewriter(model.graph, trait::unknown, [&](const Symbol& symbol) {
      return without_time_derivatives(model.graph, model, model.graph.symbol(symbol));
    })(output);
  }
  return model;
}

Expr without_time_derivatives(Graph& graph, const Model& model, Expr expr) {
  std::vector<Expr> unused;
  for (const Row& row : model.rows) {
    if (row.kind == SPF_ROW_EQUATION) unused.push_back(expand_derivatives(graph, row.residual));
  }
  expr = expand_derivatives(graph, expr);
  // Gaussian elimination. Each step pivots on the equation with the fewest time derivatives.
  while (true) {
    const std::vector<Expr> wanted = rates_in(graph, expr);
    std::size_t fewest = model.fields.size() + 1;
    std::size_t pivot = 0;
    Expr rate = no_expr;
    Expr value = no_expr;
    for (std::size_t k = 0; k < unused.size() && !wanted.empty(); ++k) {
      const std::vector<Expr> held = rates_in(graph, unused[k]);
      for (const Expr each : wanted) {
        if (held.size() >= fewest || std::ranges::count(held, each) == 0) continue;
        if (const Expr solved = solved_for(graph, unused[k], each))
          std::tie(fewest, pivot, rate, value) = std::tuple(held.size(), k, each, solved);
      }
    }
    if (rate == no_expr) return expr;
    unused.erase(unused.begin() + static_cast<std::ptrdiff_t>(pivot));
    for (Expr& residual : unused) residual = substitute(graph, residual, rate, value);
    expr = substitute(graph, expr, rate, value);
  }
}

}  // namespace spinfinity
