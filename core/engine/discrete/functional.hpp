#pragma once

#include "engine/discrete/grid.hpp"
#include "engine/discrete/slab_operator.hpp"

namespace spinfinity {

/// For each axis, some of a cell's nodes. The set is their product.
using NodeSet = PerAxis<std::vector<std::size_t>>;

inline Extents extents_of(const NodeSet& nodes) {
  Extents extents{};
  for (std::size_t axis = 0; axis < max_axes; ++axis) extents[axis] = nodes[axis].size();
  return extents;
}

/// A column of the data, or none for a solution that has no source.
using Column = std::optional<std::size_t>;

/// A summed row on one slab, with a value for each node of a set: the nodes give the position along
/// the axes that its shares leave open.
template <class Real>
class Functional {
 public:
  Functional(const System& system, const Grid<Real>& grid, std::size_t slab, const SummedRow& row,
             const NodeSet& nodes, bool other_fit);

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] const std::vector<SparseBlock<Real>>& of_unknowns() const { return of_unknowns_; }
  [[nodiscard]] const std::vector<Real>& of_scalar(std::size_t index) const {
    return of_scalars_[index];
  }

  /// The value when every unknown is zero. `initial` is the slice at the start of the slab.
  [[nodiscard]] Real known_part(std::size_t row, const Real* initial, Column column) const;
  /// The value for the slab's unknowns, the scalars among them.
  [[nodiscard]] Real value(std::size_t row, const Real* initial, const Real* unknowns,
                           std::size_t column) const;
  /// The sum of the magnitudes of the unknowns' weights.
  [[nodiscard]] double norm(std::size_t row) const;

 private:
  Layout layout_;
  std::size_t size_ = 1;
  std::vector<SparseBlock<Real>> of_unknowns_, of_initial_;
  /// [scalar][row], and [column][row] with one column for all if they are the same.
  std::vector<std::vector<Real>> of_scalars_, sources_;
};

}  // namespace spinfinity
