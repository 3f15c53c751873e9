// Which waves enter the domain at an edge, with the coefficients frozen there.
#pragma once

#include <array>
#include <optional>

#include "foundation/numeric/matrix.hpp"

namespace spinfinity {

/// Frozen rows: entry [a][b] multiplies the fields' derivatives of order a in time and b in space.
using FrozenRows = std::array<std::array<Matrix<double>, 3>, 2>;

struct Inflow {
  /// How many boundary conditions the edge takes.
  std::size_t count = 0;
  /// If there are that many: whether they fix what enters, and the equations they should replace.
  bool determined = true;
  std::vector<std::size_t> equations{};
  /// Some modes neither grow nor decay away from the edge, as in the backward heat equation.
  bool ill_posed = false;
};

/// `inward` is 1 at the start of space and -1 at its end. Nothing, if the analysis does not apply.
std::optional<Inflow> analyse_edge(const FrozenRows& equations, const FrozenRows& conditions,
                                   int inward);

}  // namespace spinfinity
