// Non-linear terms, evaluated on a trial solution of one slab.
#pragma once

#include <map>
#include <optional>

#include "engine/discrete/grid.hpp"

namespace spinfinity {

template <class Real>
struct Iterate {
  /// The slice at the start of the slab, if there is time; and the slab's unknowns.
  const Real *start, *unknowns;
};

/// Evaluates on a product of points in one cell.
template <class Real>
class IterateValues {
 public:
  /// The points are those of the sampler, which must outlive it: `units` along the axes that have
  /// any, and the nodes along the others.
  IterateValues(const System& system, const Grid<Real>& grid, std::size_t domain,
                Sampler<Real>& sampler, Units<Real> units);

  /// The iterate must stay as it is while values are asked for.
  void move_to(const Iterate<Real>& iterate, std::vector<Array<Real>> readings = {});

  const Array<Real>& operator()(Expr expr) { return (*evaluation_)(expr); }

  /// The same, with zero where it is not finite. That only slows Newton's method.
  Array<Real> slope(Expr expr);

 private:
  const LineMap<Real>* map_for(std::size_t axis, int order);
  Array<Real> field(const Symbol& symbol);

  const System& system_;
  typename Grid<Real>::Cell lines_;
  Layout layout_;
  std::size_t domain_;
  Sampler<Real>& sampler_;
  Units<Real> units_;
  PerAxis<std::map<int, LineMap<Real>>> maps_;
  TensorProduct<Real> product_;
  Iterate<Real> iterate_{};
  std::optional<Evaluation<Real>> evaluation_;
};

}  // namespace spinfinity
