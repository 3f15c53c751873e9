// Filled contours, by marching squares.
#pragma once

#include <vector>

#include "output/report/canvas.hpp"

namespace spinfinity::report {

/// Finite values at the points of a curved grid, [row][column].
struct Surface {
  std::size_t columns;
  std::vector<Point> points;
  std::vector<double> values;
};

/// The closed outline of where the surface is at or above a level. Holes wind the other way.
Path region_above(const Surface& surface, double level);

}  // namespace spinfinity::report
