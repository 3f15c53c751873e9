#include "engine/spectrum/pencil_rows.hpp"

#include <algorithm>

#include "engine/spectrum/eigen_model.hpp"

namespace spinfinity {
namespace {

// Multiplies each term by a polynomial in the eigenvalue, which goes to `place` unless it is
// constant.
template <class Where>
void multiply_terms(Graph& graph, Expr factor, Where place, std::vector<PencilTerm>& terms) {
  if (factor == one) return;
  const std::vector<Expr> powers = powers_of_eigenvalue(graph, factor);
  std::vector<PencilTerm> products;
  for (const PencilTerm& term : terms) {
    for (std::size_t k = 0; k < powers.size(); ++k) {
      if (powers[k] == zero) continue;
      PencilTerm& product = products.emplace_back(term);
      Expr& target = graph.has(powers[k], trait::position) ? place(product) : product.scale;
      target = graph.multiply(target, powers[k]);
      if ((product.part += k) >= separation_part)
        throw ExpressionError("the eigenvalue has a power above the eighth");
    }
  }
  terms = std::move(products);
}

// In the real part of a complex row, a field's imaginary part has minus the coefficient's.
std::vector<PencilTerm> complex_terms(System& system, const GridRow& row, bool is_conjugated) {
  Graph& graph = system.graph;
  const std::size_t fields = system.model->fields.size();
  const Expr unit = is_conjugated ? graph.imaginary_unit() : graph.negate(graph.imaginary_unit());
  std::vector<PencilTerm> all;
  for (const Term& term : row.terms) {
    std::vector<PencilTerm> terms{
        {{.scale = term.field < fields ? one : unit}, term.field % fields, term.orders, 0}};
    multiply_terms(
        graph, term.scale, [](PencilTerm& to) -> Expr& { return to.scale; }, terms);
    multiply_terms(
        graph, term.mixed, [](PencilTerm& to) -> Expr& { return to.mixed; }, terms);
    for (std::size_t axis = first_space_axis; axis < max_axes; ++axis) {
      multiply_terms(
          graph, term.factors[axis], [axis](PencilTerm& to) -> Expr& { return to.factors[axis]; },
          terms);
    }
    all.insert(all.end(), terms.begin(), terms.end());
  }
  return all;
}

PencilRow condition_of(System& system, const SummedRow& summed, std::size_t axis,
                       bool is_conjugated) {
  PencilRow row{.shares = {}, .origin = summed.origin, .axis = axis};
  for (const Share& share : summed.shares) {
    if (share.integrated && system.model->space().size() > 1)
      refuse(summed.origin, "an eigenproblem in several coordinates takes no integral");
    row.shares.push_back({share.domain, share.at, share.integrated,
                          complex_terms(system, share.row, is_conjugated)});
  }
  return row;
}

template <class Test>
bool any_term(const PencilRows& pencil, Test test) {
  return std::ranges::any_of(pencil.rows, [&](const PencilRow& row) {
    return std::ranges::any_of(row.shares, [&](const PencilShare& share) {
      return std::ranges::any_of(share.terms, test);
    });
  });
}

}  // namespace

int PencilRow::order(std::size_t along) const {
  int highest = 0;
  for (const PencilShare& share : shares) {
    for (const PencilTerm& term : share.terms) highest = std::max(highest, term.orders[along]);
  }
  return highest;
}

std::size_t PencilRows::given_up(std::size_t domain, std::size_t equation, std::size_t axis) const {
  return std::ranges::count_if(rows, [&](const PencilRow& row) {
    return row.domain == domain && row.equation == equation && row.axis == axis;
  });
}

bool PencilRows::has_part(std::size_t part) const {
  return any_term(*this, [&](const PencilTerm& term) { return term.part == part; });
}

bool PencilRows::uses(const Graph& graph, std::size_t axis) const {
  return any_term(*this, [&](const PencilTerm& term) {
    return term.orders[axis] > 0 || term.factors[axis] != one ||
           graph.has(term.mixed, trait::along(axis));
  });
}

Expr coefficient_of(Graph& graph, const PencilTerm& term) {
  Expr product = graph.multiply(term.scale, term.mixed);
  for (const Expr factor : term.factors) product = graph.multiply(product, factor);
  return product;
}

PencilRows pencil_rows(System& system, bool is_conjugated) {
  PencilRows pencil{system.domains.size(), system.model->fields.size()};
  for (const Axis& axis : system.model->space()) pencil.axes.push_back(axis.index);
  // The two parts of a complex row may have slots in different domains. So the real parts, in
  // order, take every other slot of each equation.
  for (const std::size_t axis : pencil.axes) {
    std::vector<std::pair<std::size_t, std::size_t>> slots;
    std::vector<const SummedRow*> conditions;
    for (std::size_t domain = 0; domain < pencil.domains; ++domain) {
      for (const PlacedRow& placed : system.domains[domain].placed) {
        if (placed.slot.axis != axis) continue;
        slots.emplace_back(domain, placed.slot.equation % pencil.fields);
        if (placed.row.copy == 0) conditions.push_back(&placed.row);
      }
    }
    if (system.form.copies > 1) std::ranges::sort(slots);
    for (std::size_t k = 0; k < conditions.size(); ++k) {
      PencilRow& row =
          pencil.rows.emplace_back(condition_of(system, *conditions[k], axis, is_conjugated));
      std::tie(row.domain, row.equation) = slots.at(k * system.form.copies);
    }
  }
  for (std::size_t domain = 0; domain < pencil.domains; ++domain) {
    for (std::size_t e = 0; e < pencil.fields; ++e) {
      const GridRow& row = system.domains[domain].equations[e];
      const PencilShare share{.domain = domain, .terms = complex_terms(system, row, is_conjugated)};
      pencil.rows.push_back({{share}, row.origin, domain, e});
    }
  }
  for (const ImpliedRow& implied : system.implied) {
    if (implied.row.copy == 0)
      pencil.checks.push_back(condition_of(system, implied.row, implied.axis, is_conjugated));
  }
  return pencil;
}

}  // namespace spinfinity
