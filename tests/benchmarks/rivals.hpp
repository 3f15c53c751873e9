// What the benchmarks of our dense routines beside Eigen and LAPACK share. Each is named
// routine/maker/sizes, so that the times to compare differ only in the maker.
#pragma once

#include <benchmark/benchmark.h>

#include <Eigen/Core>

#include "solvers/shared/scaling.hpp"

extern "C" void openblas_set_num_threads(int count);

namespace spinfinity::solvers {

template <class Real>
using RowMajor = Eigen::Matrix<Real, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// Numbers with no pattern that use every bit of the type. One vector's length of spares follows.
template <class Real = double>
std::vector<Real> irregular_numbers(std::size_t count) {
  std::vector<Real> numbers;
  numbers.reserve(count + lanes);
  for (std::size_t i = 0; i < count + lanes; ++i) numbers.push_back(Real(irregular(i)) / Real(3));
  return numbers;
}

/// Times `work` on one thread.
template <class Work>
void time_repeats(benchmark::State& state, const Work& work) {
  openblas_set_num_threads(1);
  for ([[maybe_unused]] auto repeat : state) {
    work();
    benchmark::ClobberMemory();
  }
}

}  // namespace spinfinity::solvers
