#pragma once

#include <map>

#include "engine/discrete/functional.hpp"

namespace spinfinity {

/// Puts one domain's own rows on the nodes of one cell.
template <class Real>
class CellAssembly {
 public:
  CellAssembly(const System& system, const Grid<Real>& grid, std::size_t slab, std::size_t domain,
               bool other_fit);

  CellOperator<Real> make_operator();

  /// Adds an expression of each row to the cell's equations.
  void add(const std::function<Expr(const GridRow&)>& expression, Real* target);

  /// Adds the non-linear parts of the rows at an iterate.
  void add_nonlinear(const Iterate<Real>& iterate, Real* target);

  /// Adds their derivatives at the latest iterate: by the fields to `op`, and by each scalar to the
  /// cell's equations in that column.
  void add_slopes(CellOperator<Real>& op, const std::function<Real*(std::size_t)>& column);

  /// Where a slot's row holds. Where two faces meet, that of the earlier axis has the nodes.
  [[nodiscard]] NodeSet nodes_of(const Slot& slot) const;

 private:
  using Values = typename OperatorTerm<Real>::Values;

  /// A row, added to an equation of the cell at all nodes but some.
  struct Piece {
    const GridRow* row;
    std::size_t equation;
    NodeSet left_out;
    Sampler<Real>* sampler;
    /// If it is taken on a face.
    const Slot* face = nullptr;
    double weight = 1;
  };

  [[nodiscard]] std::size_t node_of(const Slot& slot) const;
  [[nodiscard]] NodeSet left_out_by(const Slot& slot) const;
  [[nodiscard]] NodeSet left_out_by(const Mixture& mixture) const;
  Sampler<Real>& on_face(const Slot& slot);
  std::size_t matrix_on_face(const Slot& slot, int order, Side side);
  Values line(const Array<Real>& values, std::size_t axis, const NodeSet& left_out) const;
  std::vector<Real> over_cell(const Array<Real>& values, const NodeSet& left_out) const;
  OperatorTerm<Real> bare_term(const Piece& piece, std::size_t field, const Orders& orders);
  OperatorTerm<Real> make_term(const Piece& piece, const Term& term);
  void add_values(const Piece& piece, const Array<Real>& values, Real* target) const;

  const System& system_;
  const Domain& domain_;
  CellGeometry geometry_;
  typename Grid<Real>::Cell lines_;
  Layout layout_;
  bool other_fit_;
  Sampler<Real> sampler_;
  PerAxis<std::array<std::unique_ptr<Sampler<Real>>, 2>> faces_;
  /// For each equation, the nodes at which other rows take its place.
  std::vector<NodeSet> replaced_;
  std::vector<Piece> pieces_;
  std::map<Expr, Values> shared_;
  /// For the samplers of non-linear rows.
  std::map<const Sampler<Real>*, IterateValues<Real>> iterates_;
};

}  // namespace spinfinity
