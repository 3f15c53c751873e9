// Solves cells that links join, with a solver for one cell at a time (a Schur complement).
//
// Each cell is solved alone, with stand-ins in the rows of its links. The values that the stand-ins
// are set to are then the unknowns of a small sparse system, whose equations are the links. Along a
// line of cells that system is banded, so the cost is linear in their number.
#pragma once

#include "engine/discrete/slab_operator.hpp"
#include "engine/linear/factorisation.hpp"
#include "engine/linear/sparse_lu.hpp"

namespace spinfinity {

/// A cell with its stand-ins, as an operator of its own.
template <class Real>
SlabOperator<Real> alone(const CellOperator<Real>& cell);

template <class Real>
class CoupledFactorisation final : public Factorisation<Real> {
 public:
  /// Cell c is solved by `factors[kinds[c]]`, which factors it `alone`. The operator must outlive
  /// it.
  CoupledFactorisation(const SlabOperator<Real>& op, std::vector<std::size_t> kinds,
                       std::vector<std::unique_ptr<Factorisation<Real>>> factors,
                       const Monitor& monitor);

  spf_solve_report solve(Real* vectors, std::size_t count, double enough) override;
  [[nodiscard]] const std::string& name() const override { return factors_.front()->name(); }

 private:
  void find_ports();
  void find_responses(const Monitor& monitor);
  void factor_links();
  void solve_cells(Real* vectors, std::size_t count, spf_solve_report& report);
  /// Adds to a solution of the cells alone what makes the links hold.
  void correct(Real* vector, std::vector<Real> links) const;

  const SlabOperator<Real>& op_;
  std::vector<std::size_t> kinds_;
  std::vector<std::unique_ptr<Factorisation<Real>>> factors_;
  /// For each cell, its ports, which are the rows that links take, and where its unknowns begin in
  /// the small system. The scalars come after those of the last cell.
  std::vector<std::vector<std::size_t>> ports_;
  std::vector<std::size_t> first_;
  /// [kind][port][the cell's unknowns]: the solution when that stand-in is 1 and all else is 0.
  std::vector<std::vector<Real>> responses_;
  /// [scalar][the slab's unknowns]: the same when that scalar is 1.
  std::vector<Real> scalar_responses_;
  std::size_t size_ = 0;
  std::unique_ptr<SparseLu<Real>> links_;
};

/// About what coupling takes beside the cells' factorisations, if there are so many of them.
double coupling_seconds(const SlabOperator<double>& op, std::size_t distinct);
double coupling_bytes(const SlabOperator<double>& op, std::size_t distinct);

}  // namespace spinfinity
