// Which waves enter a domain at a face, with the coefficients frozen there.
#pragma once

#include "engine/lowering/faces/frozen.hpp"

namespace spinfinity {

struct Inflow {
  /// For each condition that the face takes, the equation that it should replace.
  std::vector<std::size_t> equations{};
  /// As many conditions that would fix what enters.
  std::vector<std::vector<Trace>> stand_ins{};
  /// Their slots have the side and the equation only.
  std::vector<Mixture> mixtures{};
  /// Whether the given conditions, if there are enough of them, fix what enters.
  bool determined = true;
  /// Some modes neither grow nor decay away from the face, as in the backward heat equation.
  bool ill_posed = false;
  /// The system is of first order.
  bool hyperbolic = false;

  [[nodiscard]] std::size_t count() const { return equations.size(); }
};

/// Of `order` modes, the `static_modes` that do not travel are left out. Nothing, if the analysis
/// does not apply.
std::optional<Inflow> analyse_inflow(const FrozenRows& equations, const FrozenRows& conditions,
                                     Side side, std::size_t static_modes, std::size_t order);

}  // namespace spinfinity
