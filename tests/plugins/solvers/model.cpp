#include "plugins/solvers/model.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace spinfinity::test {
namespace {

using Long = long double;
constexpr Long pi = std::numbers::pi_v<Long>;

/// An anchored grid begins with the anchor.
std::vector<Long> grid_points(Grid grid, std::size_t n, bool anchored) {
  std::vector<Long> points(anchored ? 1 : 0, 0);
  for (std::size_t k = 0; k < n; ++k) {
    Long angle = (k + 0.5L) / n;
    if (grid == Grid::lobatto) angle = anchored ? (k + 1.0L) / n : k / (n - 1.0L);
    if (grid == Grid::radau) angle = (2 * k + 1.0L) / (2 * n - 1);
    if (grid == Grid::uneven) angle = (k + 0.75L) / (n + 0.5L);
    points.push_back(std::pow(std::sin(angle * pi / 2), 2));
  }
  return points;
}

std::vector<Long> barycentric_weights(const std::vector<Long>& x) {
  std::vector<Long> weights(x.size(), 1);
  for (std::size_t i = 0; i < x.size(); ++i) {
    for (std::size_t j = 0; j < x.size(); ++j) weights[i] /= i == j ? 1 : x[i] - x[j];
  }
  return weights;
}

/// The next derivative's matrix, from that of order - 1.
std::vector<Long> differentiate(const std::vector<Long>& x, const std::vector<Long>& lower,
                                int order) {
  const std::size_t n = x.size();
  const std::vector<Long> w = barycentric_weights(x);
  std::vector<Long> matrix(n * n);
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = 0; j < n; ++j) {
      if (i == j) continue;
      matrix[i * n + j] =
          order * (w[j] / w[i] * lower[i * n + i] - lower[i * n + j]) / (x[i] - x[j]);
      matrix[i * n + i] -= matrix[i * n + j];
    }
  }
  return matrix;
}

/// Interpolates to Gauss points, where the transform is a sum.
std::vector<Long> chebyshev_transform(const std::vector<Long>& x) {
  const std::size_t n = x.size();
  const std::vector<Long> w = barycentric_weights(x);
  const std::size_t samples = n + 1;
  std::vector<Long> matrix(n * n);
  std::vector<Long> cardinal(n);
  for (std::size_t s = 0; s < samples; ++s) {
    const Long angle = (s + 0.5L) * pi / samples;
    for (std::size_t i = 0; i < n; ++i)
      cardinal[i] = w[i] / ((1 + std::cos(angle)) / 2 - x[i] + 1e-40L);
    const Long total = std::accumulate(cardinal.begin(), cardinal.end(), 0.0L);
    for (std::size_t j = 0; j < n; ++j) {
      const Long weight = (j == 0 ? 1 : 2) * std::cos(j * angle) / samples / total;
      for (std::size_t i = 0; i < n; ++i) matrix[j * n + i] += weight * cardinal[i];
    }
  }
  return matrix;
}

std::vector<double> corner(const std::vector<Long>& matrix, std::size_t n, std::size_t row,
                           std::size_t column) {
  std::vector<double> part;
  for (std::size_t i = row; i < n; ++i)
    part.insert(part.end(), &matrix[i * n + column], &matrix[i * n] + n);
  return part;
}

/// A term's factor on one axis; an absent axis has one point.
struct View {
  std::size_t points = 1;
  const double* entries = nullptr;
  const double* values = nullptr;

  View(const spf_operator& op, const spf_term& term, std::size_t a) {
    if (a >= op.axis_count) return;
    points = op.axes[a]->points;
    entries = op.axes[a]->matrices[term.factors[a]->matrix]->entries;
    values = term.factors[a]->values;
  }
  [[nodiscard]] std::size_t first(std::size_t i) const { return entries != nullptr ? 0 : i; }
  [[nodiscard]] std::size_t end(std::size_t i) const { return entries != nullptr ? points : i + 1; }
  [[nodiscard]] double at(std::size_t i, std::size_t j) const {
    return (values != nullptr ? values[i] : 1) * (entries != nullptr ? entries[i * points + j] : 1);
  }
};

/// Calls visit(row, column, value) for each part of each entry.
template <class Visit>
void for_each_entry(const spf_operator& op, const Visit& visit) {
  const std::size_t on_grid = op.unknown_count - op.scalar_count;
  const std::size_t grid = on_grid / op.field_count;
  for (std::size_t t = 0; t < op.term_count; ++t) {
    const spf_term& term = *op.terms[t];
    const View a(op, term, 0);
    const View b(op, term, 1);
    const View c(op, term, 2);
    for (std::size_t node = 0; node < grid; ++node) {
      const std::size_t i = node / c.points / b.points;
      const std::size_t k = node / c.points % b.points;
      const std::size_t p = node % c.points;
      const double scale = term.scale * (term.values != nullptr ? term.values[node] : 1);
      for (std::size_t j = a.first(i); j < a.end(i); ++j) {
        for (std::size_t l = b.first(k); l < b.end(k); ++l) {
          for (std::size_t q = c.first(p); q < c.end(p); ++q) {
            visit(term.row * grid + node, term.field * grid + (j * b.points + l) * c.points + q,
                  scale * a.at(i, j) * b.at(k, l) * c.at(p, q));
          }
        }
      }
    }
  }
  for (std::size_t i = 0; op.scalar_count > 0 && i < op.unknown_count; ++i) {
    if (i < on_grid) visit(i, on_grid, op.scalar_columns[i]);
    visit(on_grid, i, op.scalar_rows[i]);
  }
}

spf_status apply_operator(const spf_operator* op, const double* x, double* y) {
  std::fill_n(y, op->unknown_count, 0.0);
  for_each_entry(*op, [&](std::size_t i, std::size_t j, double entry) { y[i] += entry * x[j]; });
  return SPF_OK;
}

void write_dense(const spf_operator* op, double* matrix) {
  const std::size_t n = op->unknown_count;
  std::fill_n(matrix, n * n, 0.0);
  for_each_entry(*op,
                 [&](std::size_t i, std::size_t j, double entry) { matrix[i * n + j] += entry; });
}

void multiply(std::size_t m, std::size_t n, std::size_t k, const double* a, std::size_t lda,
              const double* b, std::size_t ldb, double* c, std::size_t ldc) {
  for (std::size_t i = 0; i < m; ++i) {
    std::fill_n(c + i * ldc, n, 0.0);
    for (std::size_t p = 0; p < k; ++p) {
      for (std::size_t j = 0; j < n; ++j) c[i * ldc + j] += a[i * lda + p] * b[p * ldb + j];
    }
  }
}

}  // namespace

void Model::add_axis(int role, Grid grid, std::size_t points) {
  const std::size_t anchored = role == SPF_TIME ? 1 : 0;
  const std::vector<Long> x = grid_points(grid, points, anchored == 1);
  const std::size_t n = x.size();
  Axis& axis = axes_.emplace_back();
  axis.nodes.assign(x.begin() + anchored, x.end());
  axis.to_chebyshev = corner(chebyshev_transform(x), n, 0, anchored);
  std::vector<Long> matrix(n * n);
  for (std::size_t i = 0; i < n; ++i) matrix[i * n + i] = 1;
  axis.matrices.push_back({sizeof(spf_matrix), 0, 0, nullptr});
  for (const int order : {1, 2, 3, 4}) {
    matrix = differentiate(x, matrix, order);
    axis.entries.push_back(corner(matrix, n, anchored, anchored));
    axis.matrices.push_back({sizeof(spf_matrix), order, 0, axis.entries.back().data()});
  }
  for (const int order : {0, 1}) {
    for (const int edge : {SPF_START, SPF_END}) {
      // The outermost node stands for the edge, which is exact on a Lobatto grid.
      const std::size_t node = edge == SPF_START ? 0 : points - 1;
      std::vector<double>& rows = axis.entries.emplace_back(points * points);
      for (std::size_t i = 0; i < rows.size(); ++i) {
        const std::size_t j = i % points;
        rows[i] = order == 1 ? axis.entries[0][node * points + j] : j == node ? 1 : 0;
      }
      axis.matrices.push_back({sizeof(spf_matrix), order, edge, rows.data()});
    }
  }
  for (const spf_matrix& each : axis.matrices) axis.pointers.push_back(&each);
  axis.table = {sizeof(spf_axis),           role,
                static_cast<int>(anchored), points,
                axis.nodes.data(),          axis.pointers.size(),
                axis.pointers.data(),       axis.to_chebyshev.data()};
  axis_pointers_.push_back(&axis.table);
}

void Model::add(std::size_t row, std::size_t field, double scale, const std::vector<Along>& factors,
                const Mixed& mixed) {
  Term& term = terms_.emplace_back();
  for (std::size_t a = 0; a < factors.size(); ++a) {
    spf_factor& factor =
        term.factors.emplace_back(spf_factor{sizeof(spf_factor), factors[a].matrix, nullptr});
    term.pointers.push_back(&factor);
    if (!factors[a].profile) continue;
    std::vector<double>& values = term.values.emplace_back(nodes(a));
    std::transform(values.begin(), values.end(), values.begin(), factors[a].profile);
    factor.values = values.data();
  }
  term.table = {sizeof(spf_term), row, field, scale, term.pointers.data(), nullptr};
  term_pointers_.push_back(&term.table);
  if (!mixed) return;
  std::vector<double>& values = term.values.emplace_back();
  for (const Point& point : points()) values.push_back(mixed(point));
  term.table.values = values.data();
}

void Model::add_scalar(const std::vector<double>& column, const std::vector<double>& row) {
  scalar_column_ = column;
  scalar_row_ = row;
}

spf_operator& Model::table() {
  const std::size_t scalars = scalar_row_.empty() ? 0 : 1;
  std::size_t on_grid = fields_;
  for (const Axis& axis : axes_) on_grid *= axis.nodes.size();
  table_ = {sizeof(spf_operator),
            axes_.size(),
            axis_pointers_.data(),
            fields_,
            scalars,
            on_grid + scalars,
            terms_.size(),
            term_pointers_.data(),
            scalar_column_.data(),
            scalar_row_.data(),
            1,
            nullptr,
            apply_operator,
            write_dense,
            multiply,
            [](const spf_operator*, double) { return 0; },
            right_sides};
  return table_;
}

std::vector<double> Model::apply(const std::vector<double>& x) {
  std::vector<double> y(x.size());
  apply_operator(&table_, x.data(), y.data());
  return y;
}

std::vector<Point> Model::points() const {
  const auto along = [&](std::size_t axis) {
    return axis < axes_.size() ? nodes(axis) : std::vector<double>{0};
  };
  std::vector<Point> all;
  for (const double a : along(0)) {
    for (const double b : along(1)) {
      for (const double c : along(2)) all.push_back({a, b, c});
    }
  }
  return all;
}

std::vector<double> Model::smooth_vector(int seed) {
  std::vector<double> x;
  for (std::size_t f = 0; f < fields_; ++f) {
    for (const auto& [a, b, c] : points())
      x.push_back(a * std::cos(seed + 2.0 * f + 3 * a - 2 * b * (1 + a) + c * (1 + b)));
  }
  if (!scalar_row_.empty()) x.push_back(0.5 + seed);
  return x;
}

}  // namespace spinfinity::test
