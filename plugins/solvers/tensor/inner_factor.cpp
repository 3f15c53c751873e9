#include "solvers/tensor/inner_factor.hpp"

#include "solvers/shared/scaling.hpp"

namespace spinfinity::solvers {
namespace {

/// Calls visit(i, j, length) with the first entry of each diagonal. Diagonals are long and
/// columns short, so this order spends the least on loops.
template <class Visit>
void for_each_diagonal(const Strip& strip, const Visit& visit) {
  for (std::size_t i = 0; i <= strip.below; ++i) visit(i, 0, strip.size - i);
  for (std::size_t j = 1; j <= strip.above; ++j) visit(0, j, strip.size - j);
}

void add_strip(double scale, const Strip& strip, double* target, std::size_t row_step,
               std::size_t column_step) {
  const std::size_t from_step = strip.stride + 1;
  const std::size_t to_step = row_step + column_step;
  for_each_diagonal(strip, [&](std::size_t i, std::size_t j, std::size_t length) {
    const double* from = &strip.entries[j * strip.stride + i];
    double* to = target + i * row_step + j * column_step;
#pragma GCC unroll 4
    for (std::size_t t = 0; t < length; ++t) to[t * to_step] += scale * from[t * from_step];
  });
}

void subtract_strip(double scale, const Strip& strip, const double* x, double* y, std::size_t step,
                    std::size_t width) {
  for_each_diagonal(strip, [&](std::size_t i, std::size_t j, std::size_t length) {
    const Rows<const double> entries{&strip.entries[j * strip.stride + i], strip.stride + 1};
    const Rows<const double> from{x + j * step, step};
    const Rows<double> to{y + i * step, step};
    if (width == lanes) return kernels().subtract_scaled_rows(length, scale, entries, from, to);
    for (std::size_t t = 0; t < length; ++t) *to[t] -= scale * *entries[t] * *from[t];
  });
}

void add_rows(double scale, const FullRows& rows, double* target, std::size_t row_step,
              std::size_t column_step) {
  for (std::size_t i = 0; i < rows.row_count; ++i) {
    const double* from = &rows.entries[i * rows.size];
    double* to = target + (rows.first_row + i) * row_step;
    for (std::size_t j = 0; j < rows.size; ++j) to[j * column_step] += scale * from[j];
  }
}

void subtract_rows(double scale, const FullRows& rows, const double* x, Rows<double> y,
                   std::size_t width, Buffer& scratch) {
  const std::size_t n = rows.size;
  const Rows<const double> matrix{rows.entries.data(), n};
  const Rows<double> to = y.from(rows.first_row, 0);
  double* scaled = scratch.at_least(n * (width + 1));
  if (width == lanes) {
    for (std::size_t j = 0; j < n; ++j) {
      for (std::size_t w = 0; w < lanes; ++w) scaled[j * lanes + w] = scale * x[j * y.stride + w];
    }
    return kernels().subtract_product(rows.row_count, lanes, n, matrix, {scaled, lanes}, to);
  }
  double* gathered = scaled + n;
  for (std::size_t j = 0; j < n; ++j) scaled[j] = scale * x[j * y.stride];
  for (std::size_t i = 0; i < rows.row_count; ++i) gathered[i] = *to[i];
  kernels().subtract_image(rows.row_count, n, matrix, scaled, gathered);
  for (std::size_t i = 0; i < rows.row_count; ++i) *to[i] = gathered[i];
}

}  // namespace

FullRows::FullRows(std::size_t n, const std::vector<double>& row_major)
    : size(n), first_row(0), row_count(n) {
  const auto is_zero = [&](std::size_t i) {
    const double* row = &row_major[i * n];
    return std::all_of(row, row + n, [](double entry) { return entry == 0; });
  };
  for (; row_count > 0 && is_zero(first_row); --row_count) ++first_row;
  while (row_count > 0 && is_zero(first_row + row_count - 1)) --row_count;
  const double* first = row_major.data() + first_row * n;
  entries.assign(first, first + row_count * n);
}

double largest_entry(const InnerFactor& factor) {
  return std::visit([](const auto& matrix) { return largest_magnitude(matrix.entries); }, factor);
}

void add_entries(double scale, const InnerFactor& factor, double* target, std::size_t row_step,
                 std::size_t column_step) {
  if (const auto* strip = std::get_if<Strip>(&factor)) {
    add_strip(scale, *strip, target, row_step, column_step);
  } else {
    add_rows(scale, std::get<FullRows>(factor), target, row_step, column_step);
  }
}

void subtract_image(double scale, const InnerFactor& factor, const double* x, double* y,
                    std::size_t step, std::size_t width, Buffer& scratch) {
  if (const auto* strip = std::get_if<Strip>(&factor)) {
    subtract_strip(scale, *strip, x, y, step, width);
  } else {
    subtract_rows(scale, std::get<FullRows>(factor), x, {y, step}, width, scratch);
  }
}

}  // namespace spinfinity::solvers
