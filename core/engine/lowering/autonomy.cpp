#include "engine/lowering/autonomy.hpp"

#include "foundation/expression/rewrite.hpp"

namespace spinfinity {

bool is_autonomous(const System& system) {
  if (system.model->time() == nullptr) return false;
  std::vector<Expr> roots;
  const auto add = [&](const GridRow& row) {
    for (const Term& term : row.terms) {
      roots.insert(roots.end(), term.factors.begin(), term.factors.end());
      roots.insert(roots.end(), {term.scale, term.mixed});
    }
    roots.insert(roots.end(), row.sources.begin(), row.sources.end());
    roots.insert(roots.end(), row.scalar_coefficients.begin(), row.scalar_coefficients.end());
  };
  for (const Domain& domain : system.domains) {
    roots.insert(roots.end(), domain.places.begin() + first_space_axis, domain.places.end());
    for (const GridRow& row : domain.equations) add(row);
    for (const PlacedRow& placed : domain.placed) {
      if (placed.row.until != no_expr) return false;
      for (const Share& share : placed.row.shares) add(share.row);
    }
  }
  bool is_found = false;
  for_each_node(system.graph, roots, trait::time, [&](Expr expr) {
    is_found |=
        system.graph[expr].op == Op::symbol && system.graph.symbol_of(expr).kind != Symbol::speed;
  });
  return !is_found;
}

}  // namespace spinfinity
