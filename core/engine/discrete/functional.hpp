// Discrete rows at faces, at points or with integrals, which may span several cells.
#pragma once

#include "engine/discrete/iterate.hpp"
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

template <class Real>
class ShareOnPoints;

/// The weights of a slab's unknowns in some rows.
template <class Real>
struct RowWeights {
  std::vector<SparseBlock<Real>> of_fields{};
  /// [scalar][row]
  std::vector<std::vector<Real>> of_scalars{};
};

/// A summed row on one slab, with a value for each node of a set: the nodes give the position along
/// the axes that its shares leave open.
template <class Real>
class Functional {
 public:
  Functional(const System& system, const Grid<Real>& grid, std::size_t slab, const SummedRow& row,
             const NodeSet& nodes, bool other_fit);

  [[nodiscard]] std::size_t size() const { return size_; }
  /// Those of its linear terms.
  [[nodiscard]] const RowWeights<Real>& weights() const { return weights_; }
  [[nodiscard]] bool is_nonlinear() const { return !nonlinear_.empty(); }

  /// Its linear terms and sources when every unknown is zero. `initial` is the slice at the start
  /// of the slab.
  [[nodiscard]] Real known_part(std::size_t row, const Real* initial, Column column) const;
  /// Each row's value, and what its non-linear terms add to that.
  std::vector<Real> values(const Iterate<Real>& iterate, std::size_t column);
  std::vector<Real> nonlinear_part(const Iterate<Real>& iterate, std::size_t column);

  /// The derivatives of the whole rows, at the iterate of the latest values.
  RowWeights<Real> slopes();

  /// For each row, the sum of the magnitudes of its slopes by the fields.
  std::vector<double> norms();

 private:
  Layout layout_;
  Extents rows_;
  std::size_t size_;
  RowWeights<Real> weights_;
  std::vector<SparseBlock<Real>> of_initial_;
  /// [column][row], with one column for all if they are the same.
  std::vector<std::vector<Real>> sources_;
  std::vector<std::shared_ptr<ShareOnPoints<Real>>> nonlinear_;
  std::vector<Functional> readings_;
};

}  // namespace spinfinity
