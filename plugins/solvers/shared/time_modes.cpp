#include "solvers/shared/time_modes.hpp"

#include "solvers/shared/scaling.hpp"

namespace spinfinity::solvers {

// A left eigenvector of a diagonal block takes its two real unknowns to one complex one.
TimeModes::TimeModes(const SchurForm& form, double least_eigenvalue) {
  const std::size_t m = form.starts.back();
  const std::size_t size = 2 * (form.starts.size() - 1);
  const Rows<const double> t{form.triangle.data(), m};
  const double least = least_eigenvalue * largest_magnitude(form.triangle);
  using Complex = std::complex<double>;
  forward.resize(size * m);
  backward.resize(m * size);
  triangle.resize(size * size);
  std::vector<std::array<Complex, 2>> lefts;
  for (std::size_t k = 0; 2 * k < size; ++k) {
    const std::size_t i = form.starts[k];
    const std::size_t height = form.starts[k + 1] - i;
    Complex lambda = t[i][i];
    // The real unknown j is the real part of right[j] times the complex one.
    std::array<Complex, 2> left{1, 0};
    std::array<Complex, 2> right{1, 0};
    if (height == 2) {
      const double gap = (t[i + 1][i + 1] - t[i][i]) / 2;
      const double product = t[i][i + 1] * t[i + 1][i];
      const Complex shift{gap,
                          std::sqrt(std::max(-product - gap * gap, 1e-30 * std::abs(product)))};
      lambda += shift;
      left[1] = shift / t[i + 1][i];
      right = {Complex(1, left[1].real() / left[1].imag()), Complex(0, -1 / left[1].imag())};
    }
    const Mode& mode = modes.emplace_back(Mode{lambda, std::abs(lambda) > least});
    // What the workspace holds of a solved mode is lambda P1 x, or else -P1 x.
    const Complex to_image = mode.is_by_equation ? 1.0 / lambda : -1;
    for (std::size_t j = 0; j < height; ++j) {
      for (std::size_t p = 0; p < m; ++p) {
        forward[2 * k * m + p] += left[j].real() * form.forward[(i + j) * m + p];
        forward[(2 * k + 1) * m + p] += left[j].imag() * form.forward[(i + j) * m + p];
        backward[p * size + 2 * k] += form.backward[p * m + i + j] * right[j].real();
        backward[p * size + 2 * k + 1] -= form.backward[p * m + i + j] * right[j].imag();
      }
      const Complex column = right[j] * to_image;
      for (std::size_t above = 0; above < k; ++above) {
        const std::size_t row = form.starts[above];
        const Complex entry = lefts[above][0] * t[row][i + j] + lefts[above][1] * t[row + 1][i + j];
        double* corner = &triangle[2 * above * size + 2 * k];
        corner[0] += entry.real() * column.real();
        corner[1] -= entry.real() * column.imag();
        corner[size] += entry.imag() * column.real();
        corner[size + 1] -= entry.imag() * column.imag();
      }
    }
    lefts.push_back(left);
  }
}

}  // namespace spinfinity::solvers
