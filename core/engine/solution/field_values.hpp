// Sums a part's series, and bounds their errors.
#pragma once

#include <algorithm>

#include "engine/solution/error_bounds.hpp"
#include "engine/solution/geometry.hpp"
#include "foundation/numeric/series.hpp"

namespace spinfinity {

template <class Real>
bool is_constant(const std::vector<Real>& line) {
  return std::adjacent_find(line.begin(), line.end(), std::not_equal_to<>()) == line.end();
}

/// The largest of the last two degrees along any axis, and no less than round-off.
double last_coefficients(const Layout& layout, const std::vector<double>& coefficients);

/// A part's fields at scattered points of its domain.
template <class Real>
class FieldValues {
 public:
  FieldValues(Graph& graph, const Solution& solution, const Part& part, PartGeometry& geometry,
              const Points<Real>& points);

  /// A solved_field symbol at each point.
  Array<Real> operator()(const Symbol& symbol);
  Errors errors(const Symbol& symbol);

 private:
  /// The points in one cell.
  struct Group {
    std::vector<std::size_t> members{};
    std::vector<Real> times{};
    Layout layout{};
    std::optional<SeriesAtPoints<Real>> series{};
    std::optional<Evaluation<Real>> beside{};
  };

  const Real* coefficients_of(std::size_t cell, const Group& group, const Symbol& symbol,
                              std::vector<Real>& store) const;
  /// The symbol in terms of a cell's series, and an evaluation of such expressions.
  Expr on_the_grid(const Symbol& symbol, std::size_t cell);
  Evaluation<Real> evaluation_in(std::size_t cell, Group& group, const Symbol& symbol,
                                 std::vector<Real>& store);
  long double error_in(std::size_t cell, const Symbol& symbol);

  std::optional<double> largest_coefficient_;
  Graph& graph_;
  const Part& part_;
  PartGeometry& geometry_;
  /// The points, and how many of them are evaluated: one, if they differ only in their labels.
  std::size_t count_, distinct_;
  std::map<std::size_t, Group> groups_;
};

/// A cell's fields on its own nodes.
struct NodalValues {
  /// For each of the cell's axes, its coordinate at every node; a space map may move in time.
  std::vector<std::vector<double>> coordinates;
  /// Laid out like the coefficients.
  std::vector<double> values;
};
NodalValues nodal_values(const Solution& solution, const Part& part, const Cell& cell);

}  // namespace spinfinity
