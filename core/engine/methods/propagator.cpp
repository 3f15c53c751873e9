#include "engine/methods/propagator.hpp"

#include <algorithm>

namespace spinfinity {
namespace {

// Costs relative to a solve for one right-hand side: that of one in a batch, and that of a product
// with one row of the map. Beyond double, a solve is mostly residuals, so a batch saves little.
template <class Real>
constexpr double in_a_batch = std::is_same_v<Real, double> ? 0.4 : 0.9;
template <class Real>
constexpr double for_a_row = std::is_same_v<Real, double> ? 0.002 : 0.004;
constexpr double most_bytes = 3e7;

}  // namespace

template <class Real>
bool Propagator<Real>::pays(std::size_t solves, std::size_t width, std::size_t size) {
  const auto rows = static_cast<double>(width);
  return static_cast<double>(solves) * (1 - for_a_row<Real> * rows) > 2 + in_a_batch<Real> * rows &&
         rows * static_cast<double>(size) * (is_big<Real> ? 200 : sizeof(Real)) < most_bytes;
}

template <class Real>
Propagator<Real>::Propagator(std::size_t width, std::size_t size, std::size_t columns)
    : width_(width),
      columns_(columns),
      changes_(width + columns, size),
      ends_(width + columns, width) {}

template <class Real>
void Propagator<Real>::apply(const Matrix<Real>& map, std::size_t rows, const Real* from,
                             Real* to) const {
  multiply(rows, map.columns, width_, from, map.values.data(), to);
  for (std::size_t row = 0; row < rows; ++row) {
    const Real* forced = &map(width_ + row % columns_, 0);
    for (std::size_t k = 0; k < map.columns; ++k) to[row * map.columns + k] += forced[k];
  }
}

template <class Real>
void Propagator<Real>::run(std::size_t slabs, Real* states) {
  if (starts_.rows < slabs * columns_) {
    starts_ = {slabs * columns_, width_};
    found_ = {slabs * columns_, changes_.columns};
  }
  std::vector<Real> step(columns_ * width_);
  for (std::size_t slab = 0; slab < slabs; ++slab) {
    std::copy_n(states, step.size(), start(slab, 0));
    apply(ends_, columns_, states, step.data());
    for (std::size_t k = 0; k < step.size(); ++k) states[k] += step[k];
  }
  apply(changes_, slabs * columns_, starts_.values.data(), found_.values.data());
}

#define INSTANTIATE(Real) template class Propagator<Real>;
SPINFINITY_EACH_REAL(INSTANTIATE)

}  // namespace spinfinity
