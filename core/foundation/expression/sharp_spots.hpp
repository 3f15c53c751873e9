// Where a formula may change too quickly for a grid to see.
//
// Only a function call, a quotient or a high power can do that, and only where its argument changes
// quickly. So the box is halved until each such argument is tame on each piece.
#pragma once

#include "foundation/expression/ranges.hpp"

namespace spinfinity {

struct Spot {
  Box box;
  /// It lies beside a zero of a denominator or the like, where a formula may be infinite.
  bool near_a_pole = false;
  /// It is a radian or two of an oscillation, which goes on beyond it.
  bool is_a_wave = false;

  /// A coordinate that differs with the number of the spot, since a formula may vanish in the
  /// middle of them all.
  [[nodiscard]] double inside(std::size_t axis, std::size_t number) const;
};

struct SpotSearch {
  const Graph& graph;
  /// As for RangeEvaluation.
  SymbolRule meaning;
  Box box;
  /// The spacing of the points that already see the formula.
  PerAxis<double> gaps;

  /// The pieces that those points may miss. What cannot be bounded is sampled along lines instead.
  [[nodiscard]] std::vector<Spot> operator()(Expr expr) const;
  /// The same for the zeros of the expression itself.
  [[nodiscard]] std::vector<Spot> zeros_of(Expr expr) const;
};

}  // namespace spinfinity
