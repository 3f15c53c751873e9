#pragma once

#include <cstdint>
#include <vector>

#include "foundation/expression/graph.hpp"

namespace spinfinity {

/// Remembers a number for each node that a pass has seen. It costs in proportion to those nodes,
/// not to the graph, and far less than std::unordered_map.
class NodeMap {
 public:
  /// 0 if there is none.
  [[nodiscard]] std::uint32_t find(Expr key) const {
    return slots_.empty() ? 0 : slots_[position(key)].second;
  }

  std::uint32_t insert(Expr key, std::uint32_t value) {
    if (2 * ++count_ > slots_.size()) {
      auto old = std::move(slots_);
      slots_.assign(old.empty() ? 32 : 4 * old.size(), {});
      for (const auto& slot : old) {
        if (slot.first != no_expr) slots_[position(slot.first)] = slot;
      }
    }
    slots_[position(key)] = {key, value};
    return value;
  }

 private:
  [[nodiscard]] std::size_t position(Expr key) const {
    const std::size_t mask = slots_.size() - 1;
    std::size_t at = (key * 0x9E3779B97F4A7C15ULL >> 32U) & mask;
    while (slots_[at].first != no_expr && slots_[at].first != key) at = (at + 1) & mask;
    return at;
  }

  std::vector<std::pair<Expr, std::uint32_t>> slots_;
  std::size_t count_ = 0;
};

}  // namespace spinfinity
