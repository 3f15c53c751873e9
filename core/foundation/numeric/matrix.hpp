#pragma once

#include "foundation/numeric/multiply.hpp"
#include "foundation/numeric/real.hpp"

namespace spinfinity {

/// Row-major storage for the products of multiply.hpp. Eigen's header would slow every file's
/// build.
template <class Real>
struct Matrix {
  std::size_t rows = 0, columns = 0;
  std::vector<Real> values{};

  Matrix() = default;
  Matrix(std::size_t row_count, std::size_t column_count)
      : rows(row_count), columns(column_count), values(row_count * column_count) {}
  Matrix(std::size_t row_count, std::size_t column_count, std::vector<Real> entries)
      : rows(row_count), columns(column_count), values(std::move(entries)) {}

  static Matrix single(Real value) { return {1, 1, std::vector<Real>(1, std::move(value))}; }
  static Matrix row(std::vector<Real> entries) {
    const std::size_t count = entries.size();
    return {1, count, std::move(entries)};
  }

  [[nodiscard]] bool empty() const { return values.empty(); }
  Real& operator()(std::size_t i, std::size_t j) { return values[i * columns + j]; }
  const Real& operator()(std::size_t i, std::size_t j) const { return values[i * columns + j]; }

  [[nodiscard]] Matrix transposed() const {
    Matrix result(columns, rows);
    // In bands, so that each line of the cache is written whole.
    constexpr std::size_t band = 8;
    for (std::size_t first = 0; first < rows; first += band) {
      for (std::size_t j = 0; j < columns; ++j) {
        for (std::size_t i = first; i < first + band && i < rows; ++i) result(j, i) = (*this)(i, j);
      }
    }
    return result;
  }

  /// What lies from row `top` and column `left` on.
  [[nodiscard]] Matrix corner(std::size_t top, std::size_t left) const {
    Matrix result(rows - top, columns - left);
    for (std::size_t i = top; i < rows; ++i) {
      for (std::size_t j = left; j < columns; ++j) result(i - top, j - left) = (*this)(i, j);
    }
    return result;
  }

  template <class To>
  [[nodiscard]] Matrix<To> as() const {
    return {rows, columns, convert_all<To>(values)};
  }

  friend Matrix operator*(const Matrix& a, const Matrix& b) {
    Matrix product(a.rows, b.columns);
    multiply(a.rows, b.columns, a.columns, a.values.data(), b.values.data(), product.values.data());
    return product;
  }
};

}  // namespace spinfinity
