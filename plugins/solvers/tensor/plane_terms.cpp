#include "solvers/tensor/plane_terms.hpp"

namespace spinfinity::solvers {

Plane::Plane(Side along_x, Side along_y) : x(std::move(along_x)), y(std::move(along_y)) {
  for (const Factor& factor : x.factors) {
    const double* matrix = factor.matrix->entries;
    const Buffer& own = along_x_.emplace_back(stride() * (matrix != nullptr ? width() : 1));
    own.clear();
    for (std::size_t i = 0; i < width(); ++i) {
      const double value = value_or_one(factor.values, i);
      if (matrix == nullptr) own[i] = value;
      for (std::size_t j = 0; matrix != nullptr && j < width(); ++j)
        own[j * stride() + i] = value * matrix[i * width() + j];
    }
  }
}

void Plane::add_image(const PlaneTerms& terms, std::complex<double> factor, const double* from,
                      double* to, Buffer& scratch) const {
  const std::size_t step = stride();
  double* const first = scratch.at_least(2 * size() + step);
  double* const ones = first + 2 * size();
  std::fill_n(ones, step, 1.0);
  for (const PlaneTerm& term : terms) {
    const double* image = from;
    const double* __restrict weights = along_x_[term.x].data();
    const Factor& along_y = y.factors[term.y];
    if (const double* matrix = along_y.matrix->entries) {
      kernels().multiply(height(), 2 * step, height(), {matrix, height()}, {image, 2 * step},
                         {first, 2 * step});
      image = first;
    }
    if (x.factors[term.x].matrix->entries != nullptr) {
      kernels().multiply(2 * height(), step, width(), {image, step}, {weights, step},
                         {first + size(), step});
      std::tie(image, weights) = std::pair(first + size(), ones);
    }
    for (std::size_t j = 0; j < height(); ++j) {
      const std::complex<double> scale = factor * term.scale * value_or_one(along_y.values, j);
      const double* __restrict source = image + 2 * j * step;
      double* __restrict target = to + 2 * j * step;
      for (std::size_t i = 0; i < step; ++i) {
        target[i] += weights[i] * (scale.real() * source[i] - scale.imag() * source[step + i]);
        target[step + i] +=
            weights[i] * (scale.real() * source[step + i] + scale.imag() * source[i]);
      }
    }
  }
}

}  // namespace spinfinity::solvers
