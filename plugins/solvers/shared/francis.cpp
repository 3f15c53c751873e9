#include "solvers/shared/francis.hpp"

#include <array>
#include <cmath>
#include <limits>

namespace spinfinity::solvers {
namespace {

class Iteration {
 public:
  Iteration(std::size_t size, Rows<double> h, Rows<double> basis)
      : size_(size), h_(h), basis_(basis) {
    for (std::size_t i = 0; i < size; ++i) norm_ = std::max(norm_, kernels().largest(size, h[i]));
  }

  bool run() {
    constexpr std::size_t most_steps = 100;
    for (std::size_t end = size_, steps = 0; end > 1;) {
      const std::size_t first = start_of_block(end);
      if (end - first <= 2) {
        if (end - first == 2) split_if_real(first);
        end = first;
        steps = 0;
      } else if (++steps > most_steps) {
        return false;
      } else {
        sweep(first, end, steps % 10 == 0);
      }
    }
    return true;
  }

 private:
  // Deflation: the first row of the unreduced block that ends before `end`.
  std::size_t start_of_block(std::size_t end) {
    constexpr double round_off = std::numeric_limits<double>::epsilon();
    for (std::size_t i = end; --i > 0;) {
      const double beside = std::abs(h_[i - 1][i - 1]) + std::abs(h_[i][i]);
      if (std::abs(h_[i][i - 1]) > round_off * std::max(beside, round_off * norm_)) continue;
      h_[i][i - 1] = 0;
      return i;
    }
    return 0;
  }

  // The Householder reflection of rows and columns from k on that takes `v` to a multiple of the
  // first axis, which it returns. The columns are zero from the row `end` on.
  template <std::size_t Count>
  double reflect(std::array<double, Count> v, std::size_t k, std::size_t end) {
    double square = 0;
    for (const double entry : v) square += entry * entry;
    if (square == 0) return 0;
    const double length = std::copysign(std::sqrt(square), v[0]);
    v[0] += length;
    std::array<double, Count> w = v;
    for (double& entry : w) entry /= length * v[0];
    // Whole vectors, so also some columns before k, which are zero or which the caller sets.
    const std::size_t from = k / lanes * lanes;
    kernels().reflect_rows(Count, size_ - from, v.data(), w.data(), h_.from(k, from));
    kernels().reflect_rows(Count, size_, v.data(), w.data(), basis_.from(k, 0));
    for (std::size_t i = 0; i < end; ++i) {
      double* row = h_[i] + k;
      const double dot = v[0] * row[0] + v[1] * row[1] + (Count == 3 ? v.back() * row[2] : 0);
      row[0] -= dot * w[0];
      row[1] -= dot * w[1];
      if constexpr (Count == 3) row[2] -= dot * w[2];
    }
    return -length;
  }

  void split_if_real(std::size_t k) {
    const double gap = (h_[k][k] - h_[k + 1][k + 1]) / 2;
    const double discriminant = gap * gap + h_[k][k + 1] * h_[k + 1][k];
    if (discriminant < 0) return;
    reflect<2>({gap + std::copysign(std::sqrt(discriminant), gap), h_[k + 1][k]}, k, k + 2);
    h_[k + 1][k] = 0;
  }

  // The shifts are the last two rows' eigenvalues, or exceptional shifts if those stagnate.
  void sweep(std::size_t first, std::size_t end, bool is_exceptional) {
    const std::size_t last = end - 1;
    std::array diagonal{h_[last - 1][last - 1], h_[last][last]};
    double cross = h_[last - 1][last] * h_[last][last - 1];
    if (is_exceptional) {
      const double size = std::abs(h_[last][last - 1]) + std::abs(h_[last - 1][last - 2]);
      diagonal.fill(h_[last][last] + 0.75 * size);
      cross = -0.4375 * size * size;
    }
    const Rows<double> top = h_.from(first, first);
    const double a = top[0][0] - diagonal[0];
    const double b = top[0][0] - diagonal[1];
    reflect<3>(
        {(a * b - cross) / top[1][0] + top[0][1], a + b + (top[1][1] - top[0][0]), top[2][1]},
        first, std::min(first + 4, end));
    for (std::size_t k = first + 1; k + 1 < last; ++k) {
      h_[k][k - 1] =
          reflect<3>({h_[k][k - 1], h_[k + 1][k - 1], h_[k + 2][k - 1]}, k, std::min(k + 4, end));
      h_[k + 1][k - 1] = h_[k + 2][k - 1] = 0;
    }
    h_[last - 1][last - 2] =
        reflect<2>({h_[last - 1][last - 2], h_[last][last - 2]}, last - 1, end);
    h_[last][last - 2] = 0;
  }

  std::size_t size_;
  Rows<double> h_, basis_;
  double norm_ = 0;
};

}  // namespace

bool francis(std::size_t size, Rows<double> h, Rows<double> basis) {
  return Iteration(size, h, basis).run();
}

}  // namespace spinfinity::solvers
