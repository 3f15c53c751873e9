// The values of expressions at points of one cell.
#pragma once

#include <memory>

#include "engine/mesh/mesh.hpp"
#include "foundation/expression/evaluation.hpp"
#include "foundation/numeric/series.hpp"

namespace spinfinity {

/// A value that is not finite, and has no limit, at a node.
struct NotFinite {
  /// The node, in the equation's coordinates.
  PerAxis<double> point;
  Origin origin;
};

/// What ties the units of one cell to the equation's coordinates. It owns none of it.
struct CellGeometry {
  const Graph& graph;
  const SlabFormulas& slab;
  /// The coordinate of each axis, as a function of its unit and of time.
  const PerAxis<Expr>& places;
  /// If its formulas cancel or leave the range of double, they are worked out with so many more.
  long spare_bits = 0;

  /// What a coordinate or a symbol of the slab is in the units; no_expr for any other symbol.
  [[nodiscard]] Expr meaning_of(const Symbol& symbol) const;
};

/// Evaluates at scattered points of a cell: point p is entry p of each axis's units. It takes no
/// limits. The cell's parts must outlive it.
template <class Real>
Evaluation<Real> at_points(const CellGeometry& cell, Units<Real> units);

/// Evaluates expressions of the grid's coordinates on a product of points in one cell.
template <class Real>
class Sampler {
 public:
  /// Binds the symbols of sub-problems.
  using Given = std::function<Array<Real>(const Symbol&)>;

  Sampler(const CellGeometry& cell, Units<Real> units, bool other_fit = false, Given given = {});
  Sampler(const Sampler&) = delete;
  Sampler& operator=(const Sampler&) = delete;

  [[nodiscard]] const Extents& extents() const { return extents_; }

  /// Where the formula fails, as at 0/0, it takes the limit. Where there is none it leaves NaN.
  const Array<Real>& operator()(Expr expr);

  /// The same, but throws NotFinite, unless the fault lies at a position that is `unused` along
  /// one of the axes.
  const Array<Real>& finite(Expr expr, const Origin& origin,
                            const PerAxis<std::vector<std::size_t>>& unused = {});

  /// The equation's coordinate.
  double place(std::size_t axis, const Index& index);

 private:
  template <class Number>
  Array<Number> bind(const Symbol& symbol, Evaluation<Number>& evaluation,
                     const Units<Number>& units) const;
  Array<Real> beside_faces(const Symbol& symbol, Evaluation<Real>& evaluation) const;
  Real limit(Expr expr, const Index& index);
  const Array<Real>& with_spare_bits(Expr expr);
  const Array<Real>& remember(Expr expr, const Array<Real>& values);

  CellGeometry cell_;
  Units<Real> units_;
  Extents extents_{};
  bool other_fit_;
  Given given_;
  Evaluation<Real> beside_, evaluation_;
  /// For each expression that has been sampled, its position in `results_`, counted from 1.
  NodeMap positions_;
  std::vector<const Array<Real>*> results_;
  /// The results that `evaluation_` does not hold: those with limits, or from spare bits.
  std::vector<std::unique_ptr<Array<Real>>> repaired_;
  std::unique_ptr<Sampler<Big>> precise_;
};

}  // namespace spinfinity
