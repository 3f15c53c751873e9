// A matrix on all nodes of space: the Kronecker product of one matrix for each axis.
#pragma once

#include <cstddef>
#include <vector>

namespace spinfinity::solvers {

/// The product is never formed, since it is mostly zeros once there are two axes.
class SpaceMatrix {
 public:
  /// Gives one axis, whose nodes are `stride` apart, a matrix in place of the identity.
  void set_axis(const double* entries, std::size_t points, std::size_t stride) {
    factors_.push_back({entries, points, stride});
  }
  [[nodiscard]] bool is_identity() const { return factors_.empty(); }

  /// target += scale * the row.
  void add_row(std::size_t row, double scale, double* target) const;
  [[nodiscard]] double row_times(std::size_t row, const double* x) const;
  /// The sum of the magnitudes in the row.
  [[nodiscard]] double row_sum(std::size_t row) const;

 private:
  struct Factor {
    const double* entries;
    std::size_t points, stride;

    [[nodiscard]] std::size_t node(std::size_t place) const { return place / stride % points; }
    [[nodiscard]] const double* row(std::size_t place) const {
      return entries + node(place) * points;
    }
  };

  /// A row consists of multiples of one row of the last factor. Calls visit(multiple, first column)
  /// for each. `place` is the row's index, but on the axes before `level` it is the column's.
  template <class Visit>
  void for_each_part(std::size_t place, double scale, const Visit& visit,
                     std::size_t level = 0) const;

  std::vector<Factor> factors_;
};

}  // namespace spinfinity::solvers
