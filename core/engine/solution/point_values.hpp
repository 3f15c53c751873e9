#pragma once

#include <map>

#include "engine/solution/field_values.hpp"
#include "engine/solution/region.hpp"

namespace spinfinity {

/// A solution, with a graph that can take more expressions and its geometry in that graph.
struct Evaluable {
  const Solution& solution;
  Graph& graph;
  std::deque<PartGeometry>& parts;
  const Region& region;
};

template <class Real>
Real scalar_of(const Solution& solution, const Symbol& symbol) {
  const Part& part = solution.parts[symbol.owner];
  return read_number<Real>(part.scalars,
                           part.block_of(symbol) * part.scalar_names.size() + symbol.index);
}

/// Real expressions of a solution at points of its region, as they come: 0/0 is NaN.
template <class Real>
class PointValues {
 public:
  PointValues(const Evaluable& of, Points<Real> points);
  PointValues(const PointValues&) = delete;
  PointValues& operator=(const PointValues&) = delete;

  [[nodiscard]] const Points<Real>& points() const { return points_; }
  const Array<Real>& operator()(Expr expr) { return values_(expr); }
  const Errors& errors(Expr expr) { return errors_(expr); }
  /// How much the formula changes within the rounding of a point that no double holds.
  long double error_of_position(Expr expr, std::size_t point);
  /// What the formula itself loses, as where it adds and subtracts a large number.
  long double error_of_rounding(Expr expr, std::size_t point);

  /// The limit from inside at a point where the formula fails; NaN if it diverges. Nothing, if that
  /// depends on how the fields behave there.
  std::optional<Real> formula_limit(Expr expr, std::size_t point);

 private:
  FieldValues<Real>& fields_of(const Symbol& symbol);
  Array<Real> bind(const Symbol& symbol);
  Errors error_of(const Symbol& symbol);
  Big failing_part(Expr expr, std::size_t point, Evaluation<Big>& nearby);

  Evaluable of_;
  Points<Real> points_;
  std::vector<std::optional<FieldValues<Real>>> fields_;
  Evaluation<Real> beside_, values_;
  ErrorBounds<Real> errors_;
  std::optional<Evaluation<Real>> nudged_;
  std::map<Expr, Array<long double>> rounding_;
};

}  // namespace spinfinity
