#pragma once

#include "engine/solution/part_sampler.hpp"
#include "foundation/support/error.hpp"

namespace spinfinity {

/// The region in which a solution can be evaluated.
class Domain {
 public:
  Domain(Graph& graph, FormulaReader& read, const Solution& solution,
         std::deque<PartGeometry>& parts);

  /// A coordinate's start or end at each of the given times. Only space depends on them.
  template <class Real>
  std::vector<Real> edge(std::size_t coordinate, bool at_end, const std::vector<Real>& times) const;

  /// Moves points that miss the domain by no more than round-off onto its edge. Any other point
  /// outside it is bad input at `origin`.
  template <class Real>
  void admit(std::vector<std::vector<Real>>& points, const Origin& origin = {}) const;

 private:
  const Graph& graph_;
  const Solution& solution_;
  std::vector<std::array<Expr, 2>> edges_;
};

}  // namespace spinfinity
