#pragma once

#include "engine/solution/geometry.hpp"
#include "foundation/support/error.hpp"

namespace spinfinity {

/// The region in which a solution can be evaluated.
class Region {
 public:
  using PointText = std::function<std::string(std::size_t point)>;

  Region(Graph& graph, Rewriter& import, const Solution& solution, std::deque<PartGeometry>& parts);

  /// A coordinate's start or end at each of the given times. Only space depends on them.
  template <class Real>
  std::vector<Real> edge(std::size_t coordinate, bool at_end, const std::vector<Real>& times) const;

  /// The same, but for an infinite edge, which gives way to one that suits a plot.
  [[nodiscard]] std::vector<double> finite_edge(std::size_t coordinate, bool at_end,
                                                const std::vector<double>& times) const;

  /// Moves points that miss the region by no more than round-off onto its edge. Any other point
  /// outside it is bad input at `origin`, and `as_given` begins the message about it.
  template <class Real>
  void admit(Points<Real>& points, const Origin& origin = {}, const PointText& as_given = {}) const;

 private:
  const Graph& graph_;
  const Solution& solution_;
  std::vector<std::array<Expr, 2>> edges_;
  /// For each coordinate, its first and its last finite break or end.
  std::vector<std::array<double, 2>> finite_;
};

}  // namespace spinfinity
