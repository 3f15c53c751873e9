// Coefficients as sums of products of powers. In this form factors cancel, denominators can be
// cleared, and it shows whether a coefficient separates into a function of time and one of space.
#pragma once

#include "foundation/expression/graph.hpp"

namespace spinfinity {

struct Monomial {
  struct Factor {
    Expr base;
    int power;
    bool operator==(const Factor&) const = default;
  };

  /// A number.
  Expr weight = one;
  /// Sorted by base.
  std::vector<Factor> factors{};

  [[nodiscard]] int power_of(Expr base) const;
  void multiply(Expr base, int power);
};

/// Opens only the sums that mix time with space or hide a denominator; others stay whole, as bases.
std::vector<Monomial> expand(Graph& graph, Expr expr);

Expr product_of(Graph& graph, const Monomial& monomial);

/// The product of the factors whose dependence on time and space is exactly `dependence`.
Expr product_of(Graph& graph, const Monomial& monomial, Traits dependence);

/// Writes polynomials in time that vanish at `end` as multiples of Symbol::gap, and log(gap) as
/// Symbol::log_gap, since near the end both are lost to rounding if computed from the time.
Expr with_gap(Graph& graph, Expr expr, Expr end, int sign);

}  // namespace spinfinity
