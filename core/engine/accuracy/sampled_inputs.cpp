#include "engine/accuracy/sampled_inputs.hpp"

#include <algorithm>

#include "foundation/expression/rewrite.hpp"

namespace spinfinity {

void for_each_input(const System& system, std::size_t columns,
                    const std::function<void(const SampledInput&)>& visit) {
  const auto add = [&](const SampledInput& input) {
    if (system.graph.has(input.expr, trait::position) &&
        !system.graph.has(input.expr, trait::given))
      visit(input);
  };
  const std::size_t per_set = system.form.columns_per_set;
  const auto add_row = [&](const GridRow& row, std::size_t domain, const PerAxis<Expr>& at) {
    for (std::size_t column = 0; column < std::min(columns, row.sources.size()); ++column)
      add({row.source(column), domain, at, &row, nullptr, 0, column / per_set});
    for_each_node(system.graph, {&row.nonlinear, 1}, trait::unknown, [&](Expr expr) {
      const Node node = system.graph[expr];
      for (const Expr part : {node.a, node.b}) {
        if (has_second_operand(node.op) && !system.graph.has(part, trait::unknown) &&
            has_first_operand(system.graph[part].op) && system.graph[part].op != Op::list)
          add({part, domain, at, &row, nullptr, 0, 0, true});
      }
    });
    for (const Term& term : row.terms) {
      if (term.is_typical) continue;
      for (const Expr part : term.factors) add({part, domain, at, &row, &term, 0, 0});
      add({term.mixed, domain, at, &row, &term, 0, 0});
    }
  };
  const auto add_shares = [&](const SummedRow& row) {
    for (const Share& share : row.shares) add_row(share.row, share.domain, share.at);
  };
  for (std::size_t k = 0; k < system.domains.size(); ++k) {
    const Domain& domain = system.domains[k];
    for (std::size_t column = 0; column < columns && !domain.initial.empty(); ++column) {
      for (std::size_t f = 0; f < system.form.fields; ++f)
        add({domain.initial[column][f], k, {zero}, nullptr, nullptr, f, column / per_set});
    }
    for (const GridRow& row : domain.equations) add_row(row, k, {});
    for (const PlacedRow& placed : domain.placed) add_shares(placed.row);
  }
  for (const SummedRow& row : system.conditions) add_shares(row);
}

}  // namespace spinfinity
