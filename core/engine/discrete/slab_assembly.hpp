#pragma once

#include "engine/discrete/cell_assembly.hpp"

namespace spinfinity {

/// Puts a system on the grid of one slab. Its residual is `constant_part` + `op` times the
/// unknowns + what `add_nonlinear` adds.
template <class Real>
class SlabAssembly {
 public:
  /// Only the last slab solves for the scalars. The others have their columns, but no such
  /// unknowns.
  SlabAssembly(const System& system, const Grid<Real>& grid, std::size_t slab, bool other_fit);

  [[nodiscard]] SlabOperator<Real>& op() { return op_; }

  /// Writes the residual that is left when every unknown is zero. `initial` is the slice at the
  /// start of the slab.
  void constant_part(const Real* initial, Column column, Real* residual);

  void add_nonlinear(const Iterate<Real>& iterate, std::size_t column, Real* residual);

  /// The derivative of the residual at the iterate of the latest `add_nonlinear`.
  SlabOperator<Real> jacobian();

  /// A row that is one number, in this slab or in one that repeats it.
  [[nodiscard]] Functional<Real> number(std::size_t slab, const SummedRow& row) const;
  /// A row on the whole of a face.
  [[nodiscard]] Functional<Real> on_face(std::size_t slab, const SummedRow& row,
                                         std::size_t axis) const;

 private:
  void add_link(Functional<Real> functional, std::vector<std::size_t> rows);
  static void set_link(SlabOperator<Real>& op, std::size_t link, RowWeights<Real> weights);

  const System& system_;
  const Grid<Real>& grid_;
  bool other_fit_;
  std::vector<std::unique_ptr<CellAssembly<Real>>> cells_;
  /// One for each link.
  std::vector<Functional<Real>> functionals_;
  SlabOperator<Real> op_;
};

}  // namespace spinfinity
