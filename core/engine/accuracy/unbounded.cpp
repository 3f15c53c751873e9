#include "engine/accuracy/unbounded.hpp"

#include <algorithm>
#include <numeric>

namespace spinfinity {
namespace {

constexpr double least_strength = 1e-7;
constexpr std::size_t least_degrees = 10;

// The series in time of one coefficient in space.
std::vector<double> line_of(const LastSeries& series, Index index) {
  std::vector<double> line;
  for (std::size_t& j = index[time_axis] = 0; j < series.extents[time_axis]; ++j)
    line.push_back(series.coefficients[offset_of(series.extents, index)]);
  return line;
}

double upper_half_at_the_end(const std::vector<double>& line) {
  return std::abs(std::accumulate(line.begin() + std::ssize(line) / 2, line.end(), 0.0));
}

double size_of_upper_half(const std::vector<double>& line) {
  double sum = 0;
  for (std::size_t j = line.size() / 2; j < line.size(); ++j) sum += std::abs(line[j]);
  return sum;
}

// The value at the last node, less the extrapolation from the others.
double leap_at_the_end(const std::vector<double>& line, const std::vector<double>& nodes) {
  double product = std::abs(line.back()) / 2;
  for (std::size_t k = 0; k + 1 < nodes.size(); ++k) product *= 4 * (1 - nodes[k]);
  return product;
}

// Away from both ends, and smoothed, so that what rings from a singular end does not count.
double early_value(const std::vector<double>& line) {
  double sum = 0;
  for (std::size_t j = 0; j < least_degrees / 2; ++j)
    sum += line[j] * std::cos(2.0 * static_cast<double>(j)) *
           (1 - 2.0 * static_cast<double>(j) / least_degrees);
  return sum;
}

}  // namespace

bool looks_unbounded(const LastSeries& solved, const LastSeries& finer, double size) {
  const std::size_t degrees = solved.extents[time_axis];
  if (degrees < least_degrees) return false;
  const std::size_t width = point_count(solved.extents, first_space_axis);
  const double* last = solved.coefficients + (degrees - 2) * width;
  const auto top = std::max_element(last, last + 2 * width,
                                    [](double a, double b) { return std::abs(a) < std::abs(b); });
  if (std::abs(*top) * static_cast<double>(degrees * degrees) < least_strength * size) return false;
  const Index index = index_of(solved.extents, top - solved.coefficients);
  // What the grid in space leaves unresolved says nothing.
  for (std::size_t axis = first_space_axis; axis < max_axes; ++axis) {
    if (solved.extents[axis] > 4 && 2 * index[axis] > solved.extents[axis]) return false;
  }
  const std::vector<double> coarse = line_of(solved, index);
  const std::vector<double> fine = line_of(finer, index);

  // A bounded field's falls, or for a square root stays level at a node on the end.
  const bool has_end_node = solved.nodes.back() == 1;
  const double before =
      has_end_node ? leap_at_the_end(coarse, solved.nodes) : upper_half_at_the_end(coarse);
  const double after =
      has_end_node ? leap_at_the_end(fine, finer.nodes) : upper_half_at_the_end(fine);
  const double ratio = static_cast<double>(fine.size()) / static_cast<double>(degrees);
  if (after < least_strength * size || ratio < 1.2 ||
      after < before * std::pow(ratio, has_end_node ? 0.5 : -0.3)) {
    return false;
  }
  // On a grid that is merely too coarse, the two differ as much everywhere else.
  if (std::abs(early_value(fine) - early_value(coarse)) >= 0.05 * after) return false;
  return has_end_node ? size_of_upper_half(fine) > 0.9 * size_of_upper_half(coarse)
                      : after > 0.7 * size_of_upper_half(fine);
}

}  // namespace spinfinity
