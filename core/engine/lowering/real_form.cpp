#include "engine/lowering/real_form.hpp"

#include <algorithm>

#include "foundation/expression/algebra.hpp"
#include "foundation/expression/linear_form.hpp"

namespace spinfinity {
namespace {

bool mixes_the_parts(Graph& graph, Expr expr, const Origin& origin) {
  if (!is_linear(graph, expr)) return true;
  if (!graph.has(expr, trait::complex)) return false;
  try {
    const Expr plain = replace_operators(graph, expand_derivatives(graph, expr), trait::non_local,
                                         [](const Node& /*node*/, Expr of) { return of; });
    const LinearForm form = linear_form(graph, plain);
    return std::any_of(form.entries.begin(), form.entries.end(), [&](const auto& entry) {
      return graph.has(entry.coefficient, trait::complex);
    });
  } catch (const ExpressionError& error) {
    refuse(origin, error.what());
  }
}

}  // namespace

RealForm real_form(Graph& graph, const Model& model) {
  bool doubled = false;
  if (model.complex) {
    for (const Row& row : model.rows)
      doubled = doubled || mixes_the_parts(graph, row.residual, row.origin);
    for (const Named& output : model.scalar_outputs)
      doubled = doubled || mixes_the_parts(graph, output.value, output.origin);
  }
  const std::size_t copies = doubled ? 2 : 1;
  return {copies * model.fields.size(), copies * model.scalars.size(), copies,
          model.complex ? 2 / copies : 1};
}

Expr MakeReal::partner_of(Expr unknown) {
  Symbol partner = graph_.symbol_of(unknown);
  partner.index += partner.kind == Symbol::field    ? model_.fields.size()
                   : partner.kind == Symbol::scalar ? model_.scalars.size()
                                                    : 1;
  return graph_.symbol(partner);
}

Expr MakeReal::part_of(Expr nonlinear, std::size_t copy) {
  if (graph_.has(nonlinear, trait::given))
    throw ExpressionError("a non-linear term cannot depend on a data set or a sub-problem");
  const Parts parts = split_(Rewriter(graph_, trait::unknown, [&](const Symbol& symbol) {
    const Expr own = graph_.symbol(symbol);
    if (form_.copies == 1 || !graph_.has(own, trait::unknown)) return no_expr;
    return graph_.add(own, graph_.multiply(graph_.imaginary_unit(), partner_of(own)));
  })(nonlinear));
  if (form_.copies == 1 && parts.imaginary != zero)
    throw ExpressionError("this needs complex coefficients in the equations too");
  return parts[copy];
}

State MakeReal::operator()(const State& state, std::size_t set) {
  State real;
  for (const auto& [unknown, value] : state.values) {
    const Parts parts = split_(for_set(graph_, model_, value, set));
    real.values[unknown] = parts.real;
    if (form_.copies == 2) real.values[partner_of(unknown)] = parts.imaginary;
  }
  return real;
}

RealRow MakeReal::operator()(Expr residual, std::size_t copy) {
  const bool doubled = form_.copies == 2;
  if (!doubled && !graph_.has(residual, trait::complex | trait::given)) return {residual};
  const LinearForm stated = linear_form(graph_, residual);
  Expression sum{&graph_, zero};
  for (const auto& [unknown, coefficient] : stated.entries) {
    if (graph_.has(coefficient, trait::given))
      throw ExpressionError("a coefficient cannot depend on a data set or a sub-problem");
    const Parts parts = split_(coefficient);
    if (!doubled && parts.imaginary != zero)
      throw ExpressionError("this needs complex coefficients in the equations too");
    const Expression own = sum.with(unknown);
    const Expression other = sum.with(doubled ? partner_of(unknown) : zero);
    sum = sum + sum.with(parts.real) * (copy == 0 ? own : other) +
          sum.with(parts.imaginary) * (copy == 0 ? -other : own);
  }
  RealRow row{sum + sum.with(part_of(stated.nonlinear, copy))};
  for (std::size_t set = 0; stated.constant != zero && set < model_.sets; ++set) {
    const Parts parts = split_(for_set(graph_, model_, stated.constant, set));
    if (graph_.has(parts.real, trait::given) || graph_.has(parts.imaginary, trait::given))
      throw ExpressionError("a sub-problem cannot be a source");
    for (std::size_t column = 0; column < form_.columns_per_set; ++column)
      row.sources.push_back(parts[doubled ? copy : column]);
  }
  return row;
}

std::vector<std::vector<Expr>> MakeReal::initial_values() {
  std::vector<std::vector<Expr>> values(model_.sets * form_.columns_per_set,
                                        std::vector<Expr>(form_.fields, zero));
  const std::size_t count = model_.fields.size();
  for (std::size_t set = 0; set < model_.sets; ++set) {
    for (std::size_t f = 0; f < count; ++f) {
      if (model_.fields[f].initial.empty()) continue;
      const Parts parts = split_(for_set(graph_, model_, model_.fields[f].initial[0], set));
      values[set * form_.columns_per_set][f] = parts.real;
      if (form_.copies == 2) values[set][count + f] = parts.imaginary;
      if (form_.columns_per_set == 2) values[2 * set + 1][f] = parts.imaginary;
    }
  }
  return values;
}

}  // namespace spinfinity
