// Expressions in a problem's fields, evaluated on its solution in the units of each cell.
#pragma once

#include <map>

#include "engine/lowering/system.hpp"
#include "engine/solution/solution.hpp"

namespace spinfinity {

/// The expressions as rows on each domain. Time derivatives are eliminated through the equations,
/// since that of the interpolant is far less accurate than the solution, and overflows under a time
/// map.
struct LoweredRows {
  LoweredRows(const System& system, std::span<const Named> expressions);

  Graph graph;
  std::size_t count;
  /// [domain][copy][expression]
  std::vector<std::vector<GridRow>> rows{};
};

/// Evaluates them on the same points in every cell. Real is double or Big.
template <class Real>
class SolvedRows {
 public:
  /// The part has the system's fields last, with `terms` coefficients along each axis.
  SolvedRows(const System& system, const LoweredRows& lowered, const Part& part,
             const Extents& terms, Units<Real> units);

  [[nodiscard]] const Extents& extents() const { return series_.extents(); }
  /// Moves on to a cell. The result samples it at the points.
  Sampler<Real>& enter(std::size_t cell);
  /// One of the cell's rows, [copy][expression], for a column of the data.
  std::vector<Real> operator()(std::size_t row, std::size_t column);

 private:
  const std::vector<Real>& derivative(std::size_t field, const Orders& orders);
  [[nodiscard]] Real scalar(std::size_t index) const;
  std::vector<Real> nonlinear_part(Expr expr);
  void add_term(const Term& term, std::vector<Real>& sum);

  const System& system_;
  const LoweredRows& lowered_;
  const Part& part_;
  Layout layout_;
  Units<Real> units_;
  SeriesOnGrid<Real> series_;
  std::size_t cell_ = 0, column_ = 0;
  std::optional<Sampler<Real>> sampler_;
  std::map<std::pair<std::size_t, Orders>, std::vector<Real>> derivatives_;
};

}  // namespace spinfinity
