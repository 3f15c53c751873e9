#include "solvers/shared/least_squares.hpp"

#include <cmath>

#include "solvers/shared/kernels.hpp"

namespace spinfinity::solvers {

double LeastSquares::append(std::vector<double> column, double below) {
  const std::size_t last = columns();
  for (std::size_t i = 0; i < last; ++i) rotations_[i].apply(column[i], column[i + 1]);
  const double diagonal = std::hypot(column[last], below);
  rotations_.push_back({column[last] / diagonal, below / diagonal});
  column[last] = diagonal;
  triangle_.push_back(std::move(column));
  target_.push_back(0);
  rotations_[last].apply(target_[last], target_[last + 1]);
  return std::abs(target_.back());
}

std::vector<double> LeastSquares::solution() const {
  std::vector<double> y(target_.begin(), target_.end() - 1);
  for (std::size_t j = columns(); j-- > 0;) {
    y[j] /= triangle_[j][j];
    kernels().add_multiple(j, -y[j], triangle_[j].data(), y.data());
  }
  return y;
}

}  // namespace spinfinity::solvers
