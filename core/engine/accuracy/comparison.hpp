// The difference between a solution and the finer one that measures its error.
#pragma once

#include <set>

#include "engine/methods/method.hpp"

namespace spinfinity {

/// Where convergence is as slow as n^-2, the finer solve removes little over half of the error.
inline double error_from(double difference) { return 2 * std::abs(difference); }

/// a[i] - b[j], with all their digits.
double difference(const Numbers& a, std::size_t i, const Numbers& b, std::size_t j);

/// Takes the reference's cells as they come, so that it needs memory for only one slab.
class Comparison {
 public:
  /// `first_size` is that of the first slab, which an unbounded field does not spoil. On a large
  /// mesh, a relative difference below `harmless` may be bounded, which is quicker than measured.
  Comparison(const System& system, const Expansion& solved, double first_size, double harmless);

  void add_cell(const Expansion& reference, const Numbers& coefficients);

  /// [set][field], the largest value; and [cell][set][field], the absolute error.
  std::vector<double> sizes;
  std::vector<std::vector<double>> errors;
  std::set<std::size_t> unbounded;

 private:
  /// Of `series_`. The sum of its coefficients stands in for it, if that is at most `enough`.
  double largest_value(double enough);
  void add_field(std::size_t block, std::size_t field, const Numbers& own, const Layout& layout,
                 const Numbers& reference);

  const System& system_;
  const Expansion& solved_;
  double first_size_, harmless_;
  std::optional<SeriesOnGrid<double>> on_grid_;
  /// The series at hand, and for each of the solution's coefficients the sum of its degrees.
  std::vector<double> series_, degrees_;
  /// [set][field], the largest sum of coefficients among the cells whose size was measured.
  std::vector<double> sums_;
};

}  // namespace spinfinity
