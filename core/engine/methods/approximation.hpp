// An earlier solution, in double, for Newton's method to start from on any mesh. Maps are kept as
// tables, so it is exact only in the intervals that stay as they were.
#pragma once

#include "engine/methods/method.hpp"
#include "engine/solution/solution.hpp"

namespace spinfinity {

class Approximation {
 public:
  Approximation(const System& system, const Expansion& expansion);
  Approximation(const Solution& solution, const Part& part);

  /// Whether it has the system's axes and fields, and that column of its data.
  [[nodiscard]] bool covers(const System& system, std::size_t column) const;

  /// A column's real fields, in the system's units, on a product of units in one of its cells.
  [[nodiscard]] std::vector<double> in_cell(const System& system, std::size_t column,
                                            std::size_t cell, const Units<double>& units) const;

  /// A real scalar of a column, in the system's unit.
  [[nodiscard]] double scalar(const System& system, std::size_t column, std::size_t index) const;

  /// A solved_field on a product of coordinates. It takes a moving grid to stay where it starts.
  Array<long double> operator()(const Symbol& field, const Units<long double>& coordinates) const;

 private:
  /// An interval's coordinates at even steps of its unit.
  using Table = std::vector<double>;
  struct Spot {
    std::size_t interval;
    /// `stretch` is d unit / d coordinate.
    double unit, stretch;
  };

  static Table table_of(const Graph& graph, const Interval& interval, double start_of_time);
  [[nodiscard]] Spot locate(std::size_t axis, double position, double toward) const;
  /// [line][point], for the blocks' fields that begin at these offsets.
  [[nodiscard]] std::vector<double> values(const PerAxis<std::vector<Spot>>& spots,
                                           const std::vector<std::size_t>& offsets,
                                           const Orders& orders) const;

  PerAxis<std::vector<Table>> tables_;
  Layout layout_;
  std::size_t components_;
  /// Of the unit of its numbers.
  int exponent_ = 0;
  std::vector<std::vector<double>> cells_;
  std::vector<double> scalars_;
};

}  // namespace spinfinity
