// LU of a band matrix, in storage that the next matrix can use again.
#pragma once

#include "solvers/shared/kernels.hpp"

namespace spinfinity::solvers {

class BandLu {
 public:
  explicit BandLu(const Kernels& use = kernels()) : kernels_(&use) {}

  /// Starts a matrix of zeros. Entry (i, j) is columns[j][i] of the result.
  Rows<double> reset(std::size_t size, std::size_t below, std::size_t above);
  /// Fails if a pivot is zero.
  void factor();
  /// Solves for x[size][lanes].
  void solve_batch(double* x) const { kernels_->solve_band_batch(band_, x); }
  /// Solves for x[size]. Returns an estimate of the inverse's norm, from a second right side that
  /// is solved in the vector's other lane.
  double solve_one(double* x, Buffer& scratch) const;

  static std::size_t bytes(std::size_t size, std::size_t below, std::size_t above) {
    return sizeof(double) * size * (padded(2 * below + above) + 3);
  }

 private:
  const Kernels* kernels_;
  Buffer entries_;
  std::vector<Band::Step> steps_;
  Band band_{};
};

}  // namespace spinfinity::solvers
