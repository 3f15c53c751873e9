// How many conditions a system takes across a domain, read from which terms it has.
#pragma once

#include "engine/lowering/faces/frozen.hpp"

namespace spinfinity {

/// Pairs each equation with a field, as one product of the symbol's determinant does.
struct Pairing {
  std::vector<std::size_t> fields{};
  /// The order of each pair's derivative across the face. An equation has room for so many
  /// conditions.
  std::vector<int> orders{};

  [[nodiscard]] std::size_t total() const;
};

/// The product of the highest order. Its total is the order of the system.
Pairing highest_order(const FrozenRows& equations);

/// The same among the products with the most time derivatives. Its total counts the modes that do
/// not travel, as those of an elliptic constraint. Their conditions may stand at either end.
Pairing static_order(const FrozenRows& equations);

}  // namespace spinfinity
