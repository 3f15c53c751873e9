// The hot loops. They are compiled for several instruction sets, and one is chosen at run time.
#pragma once

#include <cstdint>
#include <vector>

#include "solvers/shared/buffer.hpp"

namespace spinfinity::solvers {

/// A band matrix and, in the same place, its LU factors. Entry (i, j) is entries[j * stride + i].
/// The stride is a multiple of `lanes`, so a row keeps its lane in every column, and is at least
/// 2 below + above, which leaves room for row exchanges.
struct Band {
  std::size_t size, below, above, stride;
  double* entries;
  /// What the factorisation records of each step.
  struct Step {
    double inverse_pivot;
    std::uint32_t pivot_row, last_column;
  } * steps;
};

/// Part of a row-major matrix.
template <class Entry>
struct Rows {
  Entry* first;
  std::size_t stride;

  Entry* operator[](std::size_t row) const { return first + row * stride; }
  [[nodiscard]] Rows from(std::size_t row, std::size_t column) const {
    return {first + row * stride + column, stride};
  }
  // NOLINTNEXTLINE(google-explicit-constructor): as a pointer gains const.
  operator Rows<const Entry>() const { return {first, stride}; }
};

struct Kernels {
  /// The doubles in one vector.
  std::size_t width;
  /// y += a x.
  void (*add_multiple)(std::size_t n, double a, const double* x, double* y);
  /// y[i] -= a * entries[i][0] * x[i], for n rows of `lanes` numbers.
  void (*subtract_scaled_rows)(std::size_t n, double a, Rows<const double> entries,
                               Rows<const double> x, Rows<double> y);
  /// y[lanes] = the sum of weights[i] * rows[i][lanes] for i < n. The weights may overlap y.
  void (*combine_rows)(std::size_t n, const double* weights, const double* rows, double* y);
  /// The largest magnitude.
  double (*largest)(std::size_t n, const double* x);
  /// maxima = max(maxima, |a x|).
  void (*raise_maxima)(std::size_t n, double a, const double* x, double* maxima);
  /// x *= a scales. Returns the sum of the magnitudes.
  double (*scale_and_sum)(std::size_t n, double a, const double* scales, double* x);
  /// c (m x n) = a (m x k) b (k x n). Unlike the host's product it does not copy b, which suits
  /// thin shapes, but it reads whole vectors from b's rows. A Buffer has that room.
  void (*multiply)(std::size_t m, std::size_t n, std::size_t k, Rows<const double> a,
                   Rows<const double> b, Rows<double> c);
  /// c (m x n) -= a (m x k) b (k x n), where n is a multiple of `lanes`.
  void (*subtract_product)(std::size_t m, std::size_t n, std::size_t k, Rows<const double> a,
                           Rows<const double> b, Rows<double> c);
  /// y (m) -= a (m x n) x.
  void (*subtract_image)(std::size_t m, std::size_t n, Rows<const double> a, const double* x,
                         double* y);
  /// One step of LU on `lanes` columns: clears `column` in the m - 1 rows below the first, and
  /// leaves the multipliers there. Returns the row with the largest entry in the next column.
  std::size_t (*eliminate)(std::size_t m, std::size_t column, Rows<double> panel);
  /// y[i] -= weights * x[i], entry by entry, for m rows of n numbers. The weights are padded
  /// with zeros.
  void (*subtract_weighted)(std::size_t m, std::size_t n, const double* weights,
                            Rows<const double> x, Rows<double> y);
  /// y = weights * x, or y += that, for m rows of real parts and then m of imaginary ones. The
  /// weights' imaginary parts follow their padded real ones. It reads whole vectors from x and y.
  void (*multiply_complex)(std::size_t m, std::size_t n, const double* weights,
                           Rows<const double> x, Rows<double> y, bool adds);
  /// Gauss and Jordan's steps on the `lanes` columns from `first` on, and then on all others as one
  /// product. A row is its real and then its imaginary part, each padded. The scratch has room for
  /// 2 lanes (size + stride) numbers. False if a pivot is zero.
  bool (*invert_columns)(std::size_t size, std::size_t first, Rows<double> matrix,
                         std::size_t* pivots, double* scratch);
  /// x = the complex numbers whose real and imaginary parts have the `products` with a complex
  /// matrix, for m rows of real parts and then m of imaginary ones.
  void (*join_products)(std::size_t m, std::size_t n, Rows<const double> products, Rows<double> x);
  /// One reflection of `count` rows, 2 or 3: each column x becomes x - (v . x) w.
  void (*reflect_rows)(std::size_t count, std::size_t n, const double* v, const double* w,
                       Rows<double> rows);
  /// LU with threshold pivoting. False if a pivot is zero or not finite.
  bool (*factor_band)(const Band&);
  /// Solves for x[size][2], and for x[size][lanes].
  void (*solve_band_pair)(const Band&, double* x);
  void (*solve_band_batch)(const Band&, double* x);
};

/// Those that this processor can run, the fastest first.
std::vector<const Kernels*> supported_kernels();

inline const Kernels& kernels() {
  static const Kernels& fastest = *supported_kernels().front();
  return fastest;
}

}  // namespace spinfinity::solvers
