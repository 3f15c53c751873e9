// The limit of an output at a point where its formula fails, or has lost its digits, extrapolated
// along paths that lead to the point.
#pragma once

#include "engine/solution/extrapolation.hpp"
#include "engine/solution/point_values.hpp"

namespace spinfinity {

template <class Real>
class Approach {
 public:
  /// `point` is the index of the one that is approached.
  Approach(const Evaluable& of, const Points<Real>& points, std::size_t point);

  [[nodiscard]] bool is_on_an_edge() const { return is_on_an_edge_; }
  /// Nothing, if the expression is finite on no path to the point.
  std::optional<Measured<Real>> limit(Expr expr);
  /// Its error very close to the point.
  long double error_nearby(Expr expr);

 private:
  /// Points that differ from it in one coordinate, each four times as close as the last, from
  /// the step `first` on.
  PointValues<Real>& path(std::size_t coordinate, int first);

  Evaluable of_;
  std::vector<Real> point_;
  /// The coordinates that have a path: those in which the point is on an edge, or else all.
  std::vector<std::size_t> coordinates_;
  bool is_on_an_edge_ = false;
  std::map<std::pair<std::size_t, int>, PointValues<Real>> paths_;
};

}  // namespace spinfinity
