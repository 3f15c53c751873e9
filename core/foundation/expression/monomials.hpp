// Coefficients as sums of products of powers. In this form factors cancel, denominators can be
// cleared, and it shows whether a coefficient separates into functions of one coordinate each.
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

/// Opens only the sums that mix coordinates or hide a denominator in time; others stay whole, as
/// bases.
std::vector<Monomial> expand(Graph& graph, Expr expr);

Expr product_of(Graph& graph, const Monomial& monomial);

/// A monomial as a constant, a function of each coordinate alone, and what mixes coordinates.
struct Separated {
  Expr scale = one;
  PerAxis<Expr> factors = on_every_axis(one);
  Expr mixed = one;
};
Separated separate(Graph& graph, const Monomial& monomial);

}  // namespace spinfinity
