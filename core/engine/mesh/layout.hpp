#pragma once

#include "foundation/support/axes.hpp"

namespace spinfinity {

/// Where numbers lie in a vector: [block][field][point], and then the scalars. Among the unknowns
/// of a slab, and its equations, a block is a cell. Among the coefficients of a cell it is one real
/// component of a data set.
struct Layout {
  std::size_t blocks = 1, fields = 0;
  Extents extents = one_point;
  std::size_t scalars = 0;

  [[nodiscard]] std::size_t points() const { return point_count(extents); }
  [[nodiscard]] std::size_t block_size() const { return fields * points(); }
  [[nodiscard]] std::size_t on_grid() const { return blocks * block_size(); }
  [[nodiscard]] std::size_t size() const { return on_grid() + scalars; }

  [[nodiscard]] std::size_t offset(std::size_t block, std::size_t field = 0) const {
    return (block * fields + field) * points();
  }
  [[nodiscard]] std::size_t scalar(std::size_t index) const { return on_grid() + index; }

  /// The same fields at one time.
  [[nodiscard]] Layout slice() const {
    Layout at_one_time{blocks, fields, extents};
    at_one_time.extents[time_axis] = 1;
    return at_one_time;
  }

  bool operator==(const Layout&) const = default;
};

}  // namespace spinfinity
