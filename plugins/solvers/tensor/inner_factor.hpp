// One factor on the inner axis, as a matrix, and the two things that the blocks do with it.
#pragma once

#include <variant>
#include <vector>

#include "solvers/shared/buffer.hpp"

namespace spinfinity::solvers {

/// A square matrix whose entries (i, j) lie in j - above <= i <= j + below.
struct Strip {
  std::size_t size, below, above;
  /// Entry (i, j) is entries[j * stride + i].
  std::size_t stride;
  std::vector<double> entries;

  Strip(std::size_t n, std::size_t most_below, std::size_t most_above)
      : size(n),
        below(std::min(most_below, n - 1)),
        above(std::min(most_above, n - 1)),
        stride(std::min(below + above, n)),
        entries((n - 1) * stride + n) {}

  [[nodiscard]] std::size_t first_row(std::size_t j) const { return j > above ? j - above : 0; }
  [[nodiscard]] std::size_t end_row(std::size_t j) const { return std::min(j + below + 1, size); }
  double& at(std::size_t i, std::size_t j) { return entries[j * stride + i]; }
  [[nodiscard]] double at(std::size_t i, std::size_t j) const { return entries[j * stride + i]; }
};

/// A square matrix that is zero outside some consecutive rows. A boundary row has only one.
struct FullRows {
  std::size_t size, first_row, row_count;
  /// Those rows, one after the other.
  std::vector<double> entries;

  FullRows(std::size_t n, const std::vector<double>& row_major);
};

using InnerFactor = std::variant<Strip, FullRows>;

double largest_entry(const InnerFactor& factor);

/// target[i * row_step + j * column_step] += scale * factor(i, j).
void add_entries(double scale, const InnerFactor& factor, double* target, std::size_t row_step,
                 std::size_t column_step);

/// y -= scale * factor * x, on rows of `width` numbers that are `step` apart. The width is 1 or
/// `lanes`.
void subtract_image(double scale, const InnerFactor& factor, const double* x, double* y,
                    std::size_t step, std::size_t width, Buffer& scratch);

}  // namespace spinfinity::solvers
