#pragma once

#include <string>

#include "foundation/expression/graph.hpp"

namespace spinfinity {

/// The values are those of abi.h. A label, such as an angle, appears in outputs only.
enum class Role : std::uint8_t { time = 1, space = 2, label = 4 };

struct Coordinate {
  std::string name;
  Role role = Role::time;
  /// Its axis or, for a label, its number among the labels.
  std::size_t index = 0;
  /// Constants. In space, either may be infinite.
  Expr start = zero, end = one;
  bool periodic = false;

  [[nodiscard]] bool has_infinite_end(const Graph& graph) const {
    return graph.is_infinite(start) || graph.is_infinite(end);
  }
  [[nodiscard]] Symbol symbol() const {
    return {role == Role::label ? Symbol::label : Symbol::coordinate, index};
  }
};

}  // namespace spinfinity
