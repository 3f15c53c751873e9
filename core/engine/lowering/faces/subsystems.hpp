#pragma once

#include "engine/lowering/faces/frozen.hpp"

namespace spinfinity {

/// Equations, and the conditions on their fields, numbered afresh.
struct Subsystem {
  FrozenRows equations{}, conditions{};
  /// Their numbers in the whole system.
  std::vector<std::size_t> rows{}, fields{};
};

/// The groups of fields that only terms of lower order tie together. Short waves run in each group
/// alone, so a large system is analysed in the time of its groups.
std::vector<Subsystem> subsystems(const FrozenRows& equations, const FrozenRows& conditions,
                                  std::size_t order);

}  // namespace spinfinity
