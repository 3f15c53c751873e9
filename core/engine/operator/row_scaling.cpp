#include "engine/operator/row_scaling.hpp"

#include <algorithm>

namespace spinfinity {
namespace {

constexpr Traits position = trait::time | trait::space;

struct Piece {
  Expr unknown;
  Monomial coefficient;
};

Monomial scale_row(Graph& graph, std::vector<Piece>& pieces) {
  const Expr gap = graph.symbol({Symbol::gap});
  const Expr speed = graph.symbol({Symbol::speed});
  Monomial scale;
  const auto least_power = [&](Expr base) {
    int least = pieces.front().coefficient.power_of(base);
    for (const Piece& piece : pieces) least = std::min(least, piece.coefficient.power_of(base));
    return least;
  };
  const auto divide_by = [&](Expr base, int power) {
    scale.multiply(base, -power);
    for (Piece& piece : pieces) piece.coefficient.multiply(base, -power);
  };

  divide_by(gap, least_power(gap));
  for (const Piece& piece : pieces) {
    const std::vector<Monomial::Factor> factors = piece.coefficient.factors;
    for (const auto& [base, power] : factors) {
      const bool in_time = (graph[base].traits & position) == trait::time;
      if (power < 0 && in_time && base != speed) divide_by(base, least_power(base));
    }
  }

  // Where the time map stands still, gap / speed stays finite; a bare 1 / speed does not.
  const bool tamed = std::all_of(pieces.begin(), pieces.end(), [&](const Piece& piece) {
    return piece.coefficient.power_of(speed) >= 0 || piece.coefficient.power_of(gap) > 0;
  });
  if (!tamed) divide_by(speed, least_power(speed));
  for (Piece& piece : pieces) {
    if (piece.coefficient.power_of(speed) >= 0) continue;
    piece.coefficient.multiply(speed, 1);
    piece.coefficient.multiply(gap, -1);
    piece.coefficient.multiply(graph.symbol({Symbol::ratio}), 1);
  }
  return scale;
}

// Terms of one unknown with the same factor in space are one term, and so are all that mix.
void add_term(Graph& graph, Term term, std::vector<Term>& terms) {
  if (term.mixed != one) {
    term.mixed = graph.multiply(graph.multiply(term.scale, term.time),
                                graph.multiply(term.space, term.mixed));
    term.scale = term.time = term.space = one;
  }
  for (Term& other : terms) {
    if (other.field != term.field || other.time_order != term.time_order ||
        other.space_order != term.space_order || other.space != term.space ||
        (other.mixed == one) != (term.mixed == one)) {
      continue;
    }
    if (term.mixed != one) {
      other.mixed = graph.add(other.mixed, term.mixed);
    } else if (other.time == term.time) {
      other.scale = graph.add(other.scale, term.scale);
    } else {
      other.time =
          graph.add(graph.multiply(other.scale, other.time), graph.multiply(term.scale, term.time));
      other.scale = one;
    }
    return;
  }
  terms.push_back(term);
}

}  // namespace

Monomial separate_terms(Graph& graph, const LinearForm& form, bool scaled,
                        std::vector<Term>& terms) {
  std::vector<Piece> pieces;
  for (const auto& [unknown, coefficient] : form.entries) {
    if (graph.symbol_of(unknown).kind != Symbol::grid_field) continue;
    for (Monomial& monomial : expand(graph, coefficient))
      pieces.push_back({unknown, std::move(monomial)});
  }
  Monomial scale = scaled && !pieces.empty() ? scale_row(graph, pieces) : Monomial{};
  for (const auto& [unknown, coefficient] : pieces) {
    const Symbol symbol = graph.symbol_of(unknown);
    add_term(
        graph,
        {symbol.index, symbol.time_order, symbol.space_order, product_of(graph, coefficient, 0),
         product_of(graph, coefficient, trait::time), product_of(graph, coefficient, trait::space),
         product_of(graph, coefficient, position)},
        terms);
  }
  std::erase_if(terms, [](const Term& term) {
    return term.scale == zero || term.time == zero || term.mixed == zero;
  });
  return scale;
}

}  // namespace spinfinity
