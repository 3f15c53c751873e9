// Turns the series that were fitted to an input into an expression.
#pragma once

#include "input/model/model.hpp"
#include "input/settings/fit.hpp"

namespace spinfinity {

/// The argument of a series: a coordinate, or on an infinite axis its image in [-1, 1].
class SeriesArgument {
 public:
  SeriesArgument(Graph& graph, const Axis& along);
  /// As it was when a series was stored. An infinite axis is mapped `about` a point.
  SeriesArgument(Graph& graph, const Axis& along, std::optional<double> about);

  const Axis* axis;
  std::optional<double> centre;
  Expr value;
  /// The least and the largest value.
  std::array<Expr, 2> ends{};

  template <class Real>
  [[nodiscard]] Real coordinate_at(const Real& argument) const {
    return centre ? Real(*centre) + Real(scale()) * tan(pi<Real>() / 2 * argument) : argument;
  }
  template <class Real>
  [[nodiscard]] Real at(const Real& coordinate) const {
    return centre ? atan((coordinate - Real(*centre)) / Real(scale())) * 2 / pi<Real>()
                  : coordinate;
  }

 private:
  [[nodiscard]] double scale() const { return std::max(1.0, std::abs(centre.value_or(0))); }
};

/// The fit as an expression. Where it has a step or a kink, so has the expression, which lets the
/// mesh follow; `noise` is the size of values and steps that do not count. With `has_error`, the
/// expression holds Symbol::other_fit.
Expr series_expression(Graph& graph, const ComplexFit& fit,
                       const std::vector<SeriesArgument>& arguments, double noise, bool has_error);

}  // namespace spinfinity
