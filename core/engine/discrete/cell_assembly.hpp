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
  void add(const std::function<Expr(const LinearRow&)>& expression, Real* target);

  /// Where a slot's row holds. Where two faces meet, that of the earlier axis has the nodes.
  [[nodiscard]] NodeSet nodes_of(const Slot& slot) const;

 private:
  using Values = typename OperatorTerm<Real>::Values;

  /// A row, added to an equation of the cell at all nodes but some.
  struct Piece {
    const LinearRow* row;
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
  OperatorTerm<Real> make_term(const Piece& piece, const Term& term);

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
};

}  // namespace spinfinity
