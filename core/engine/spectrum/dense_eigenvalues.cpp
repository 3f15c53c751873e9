#include "engine/spectrum/dense_eigenvalues.hpp"

#include <algorithm>
#include <bit>

#include "engine/spectrum/profile_lu.hpp"

namespace spinfinity {
namespace {

template <class Real>
using Square = Matrix<Complex<Real>>;

std::size_t degree_of(const PartPolynomials& weights) {
  return std::ranges::max(weights, {}, &Guesses::size).size() - 1;
}

// The weights of the term in z^k, for the eigenvalue shift + scale z.
template <class Real>
typename Pencil<Real>::Weights taylor_weights(const PartPolynomials& weights, std::size_t k,
                                              std::complex<double> shift, double scale) {
  typename Pencil<Real>::Weights found;
  for (std::size_t part = 0; part < part_count; ++part) {
    Complex<Real> term{pow(Real(scale), Real(k)), 0};
    for (std::size_t j = k; j < weights[part].size(); ++j) {
      found[part] += from_double<Real>(weights[part][j]) * term;
      term = Real(j + 1) / Real(j + 1 - k) * (term * from_double<Real>(shift));
    }
  }
  return found;
}

// Its eigenvalues are the reciprocals of z. It is transposed, which changes none of them.
template <class Real>
Square<Real> companion(const Pencil<Real>& pencil, const PartPolynomials& weights,
                       std::complex<double> shift, double scale) {
  const std::size_t size = pencil.degrees.size();
  const std::size_t degree = degree_of(weights);
  const ProfileLu<Real> lu(pencil.matrix(taylor_weights<Real>(weights, 0, shift, scale)));
  Square<Real> matrix(degree * size, degree * size);
  for (std::size_t k = 0; k < degree; ++k) {
    std::vector<ComplexVector<Real>> columns(size, ComplexVector<Real>(size));
    const auto rows = pencil.matrix(taylor_weights<Real>(weights, k + 1, shift, scale));
    for (std::size_t i = 0; i < size; ++i) {
      for (std::size_t j = rows[i].first; j < rows[i].end(); ++j)
        columns[j][i] = -rows[i].values[j - rows[i].first];
    }
    for (std::size_t j = 0; j < size; ++j) {
      std::ranges::move(lu.solve(columns[j]), &matrix(k * size + j, 0));
      if (k + 1 < degree) matrix(k * size + j, (k + 1) * size + j).re = 1;
    }
  }
  return matrix;
}

// Osborne's balancing, by powers of two.
template <class Real>
void balance_rows(Square<Real>& a) {
  bool has_changed = true;
  for (int round = 0; round < 8 && std::exchange(has_changed, false); ++round) {
    for (std::size_t i = 0; i < a.rows; ++i) {
      double row = 0;
      double column = 0;
      for (std::size_t j = 0; j < a.rows; ++j) {
        row += a(i, j).size();
        column += a(j, i).size();
      }
      const int exponent = std::isnormal(row / column) ? std::ilogb(row / column) / 2 : 0;
      if (exponent == 0) continue;
      has_changed = true;
      const Real up = ldexp(Real(1), exponent);
      const Real down = 1 / up;
      for (std::size_t j = 0; j < a.rows; ++j) {
        a(i, j) = down * a(i, j);
        a(j, i) = up * a(j, i);
      }
    }
  }
}

// By elimination with row exchanges, which is half the work of reflections.
template <class Real>
void make_hessenberg(Square<Real>& a, const Monitor& monitor) {
  const std::size_t n = a.rows;
  ComplexVector<Real> factors(n);
  for (std::size_t k = 1; k + 1 < n; ++k) {
    monitor.poll();
    std::size_t pivot = k;
    for (std::size_t i = k; i < n; ++i)
      pivot = a(i, k - 1).size() > a(pivot, k - 1).size() ? i : pivot;
    if (a(pivot, k - 1).size() < 1e-290) continue;
    for (std::size_t j = 0; pivot != k && j < n; ++j) std::swap(a(k, j), a(pivot, j));
    for (std::size_t i = 0; pivot != k && i < n; ++i) std::swap(a(i, k), a(i, pivot));
    const Complex<Real> inverse = Complex<Real>{1, 0} / a(k, k - 1);
    for (std::size_t i = k + 1; i < n; ++i) {
      factors[i] = std::exchange(a(i, k - 1), {}) * inverse;
      add_multiple(n - k, -factors[i], &a(k, k), &a(i, k));
    }
    for (std::size_t i = 0; i < n; ++i) a(i, k) += dot(n - k - 1, &factors[k + 1], &a(i, k + 1));
  }
}

// Wilkinson's: the eigenvalue of the last two rows that is nearer to their last entry.
template <class Real>
Complex<Real> next_shift(const Square<Real>& a, std::size_t last) {
  const std::complex<double> half = (a(last - 1, last - 1) - a(last, last)).rounded() / 2.0;
  const std::complex<double> product = (a(last - 1, last) * a(last, last - 1)).rounded();
  const std::complex<double> root = std::sqrt(half * half + product);
  const std::complex<double> sum =
      std::norm(half + root) > std::norm(half - root) ? half + root : half - root;
  return sum == 0.0 ? a(last, last) : a(last, last) - from_double<Real>(product / sum);
}

// Rotates so many pairs of entries, which lie `step` apart.
template <class Real>
void rotate(const Real& cosine, const Complex<Real>& sine, Complex<Real>* x, Complex<Real>* y,
            std::size_t count, std::size_t step) {
  if constexpr (std::is_same_v<Real, double>) {
    // Most of a survey's time goes here, and compilers do not pair the two parts by themselves.
    using Pair = double __attribute__((vector_size(16)));
    const double along = sine.re;
    const Pair across{-sine.im, sine.im};
    const double keep = cosine;
    for (std::size_t k = 0; k < count * step; k += step) {
      const auto a = std::bit_cast<Pair>(x[k]);
      const auto b = std::bit_cast<Pair>(y[k]);
      x[k] = std::bit_cast<Complex<double>>(keep * a + along * b + across * Pair{b[1], b[0]});
      y[k] = std::bit_cast<Complex<double>>(keep * b - along * a + across * Pair{a[1], a[0]});
    }
  } else {
    for (std::size_t k = 0; k < count * step; k += step) {
      Complex<Real> turned = cosine * x[k] + sine * y[k];
      y[k] = cosine * y[k] - sine.conjugate() * x[k];
      x[k] = std::move(turned);
    }
  }
}

// The cosine and the sine that turn y to zero.
template <class Real>
std::pair<Real, Complex<Real>> rotation_for(Complex<Real> x, Complex<Real> y) {
  if (y.size() < 1e-290) return {1, {}};
  if (const double size = x.size() + y.size(); size < 1e-30 || size > 1e30)
    std::tie(x, y) = std::pair(Real(1 / size) * x, Real(1 / size) * y);
  if (x.size() < 1e-100) x = {1e-100, 0};
  const Real upper = x.re * x.re + x.im * x.im;
  const Real scale = 1 / sqrt(upper * (upper + y.re * y.re + y.im * y.im));
  return {scale * upper, scale * (x * y.conjugate())};
}

// One QR step on the rows and columns from `first` to `last`.
template <class Real>
void sweep_block(Square<Real>& a, std::size_t first, std::size_t last, const Complex<Real>& shift) {
  for (std::size_t k = first; k < last; ++k) {
    const Complex<Real> x = k == first ? a(k, k) - shift : a(k, k - 1);
    const Complex<Real> y = a(k + 1, k == first ? k : k - 1);
    const auto [cosine, sine] = rotation_for(x, y);
    const std::size_t left = k == first ? k : k - 1;
    rotate(cosine, sine, &a(k, left), &a(k + 1, left), last + 1 - left, 1);
    rotate(cosine, sine.conjugate(), &a(first, k), &a(first, k + 1),
           std::min(k + 2, last) + 1 - first, a.columns);
  }
}

template <class Real>
void make_triangular(Square<Real>& a, const Monitor& monitor) {
  constexpr int most_sweeps = 200;
  // The values are guesses in double, so the last digits of a wider type need not converge.
  const double small = std::max(epsilon<Real>(), 1e-40);
  const double floor = small * small * largest_size(a.values);
  int sweeps = 0;
  for (std::size_t last = a.rows - 1; last > 0;) {
    std::size_t first = last;
    while (first > 0 &&
           a(first, first - 1).size() >
               floor + small * (a(first, first).size() + a(first - 1, first - 1).size()))
      --first;
    if (first == last || ++sweeps > most_sweeps) {
      monitor.poll();
      --last;
      sweeps = 0;
      continue;
    }
    if (first > 0) a(first, first - 1) = {};
    sweep_block(a, first, last,
                sweeps % 12 == 0 ? a(last, last) + a(last, last - 1) : next_shift(a, last));
  }
}

}  // namespace

PartPolynomials powers_with(const PencilRows& rows, Guesses constant) {
  PartPolynomials weights;
  for (std::size_t part = 0; part < separation_part; ++part) {
    if (!rows.has_part(part)) continue;
    weights[part].resize(part + 1);
    weights[part].back() = 1;
  }
  weights[separation_part] = std::move(constant);
  return weights;
}

template <class Real>
Guesses dense_eigenvalues(const Pencil<Real>& pencil, const PartPolynomials& weights,
                          std::complex<double> shift, double scale, const Monitor& monitor) {
  Square<Real> matrix = companion(pencil, weights, shift, scale);
  // Among high overtones the inverse is huge too, but only until the rows are balanced.
  const double largest = largest_size(matrix.values);
  if (!(largest < 1e30) && std::abs(shift) < 2 * scale)
    throw Error(Status::numerical, "the rows are singular for every eigenvalue");
  if (!(largest < 1e140)) return {};
  balance_rows(matrix);
  make_hessenberg(matrix, monitor);
  make_triangular(matrix, monitor);
  Guesses values;
  for (std::size_t k = 0; k < matrix.rows; ++k) {
    // The others are infinite: those of the rows that hold no eigenvalue.
    if (matrix(k, k).size() > 1e-13) values.push_back(shift + scale / matrix(k, k).rounded());
  }
  return values;
}

double eigenvalue_scale(const Pencil<double>& pencil, const PartPolynomials& weights) {
  const std::size_t domains = pencil.degrees.domains;
  const std::size_t degree = degree_of(weights);
  // For each column of a low degree, its domain.
  std::vector<std::size_t> owners(pencil.degrees.size());
  pencil.degrees.for_each([&](std::size_t k, std::size_t domain, std::size_t, const Index& index) {
    owners[k] = std::ranges::max(index) <= 4 ? domain : domains;
  });
  const auto sizes_of = [&](std::size_t power) {
    std::vector<double> sizes(domains + 1);
    for (const Segment<double>& row : pencil.matrix(taylor_weights<double>(weights, power, 0, 1))) {
      for (std::size_t j = row.first; j < row.end(); ++j)
        sizes[owners[j]] += row.values[j - row.first].size();
    }
    return sizes;
  };
  const std::vector<double> lowest = sizes_of(0);
  const std::vector<double> highest = sizes_of(degree);
  double ratio = HUGE_VAL;
  for (std::size_t k = 0; k < domains; ++k) ratio = std::min(ratio, lowest[k] / highest[k]);
  const double scale = std::pow(ratio / 30, 1.0 / static_cast<double>(degree));
  return std::isnormal(scale) ? scale : 1;
}

// NOLINTBEGIN(bugprone-macro-parentheses)
#define INSTANTIATE(Real)                                                         \
  template Guesses dense_eigenvalues(const Pencil<Real>&, const PartPolynomials&, \
                                     std::complex<double>, double, const Monitor&);
// NOLINTEND(bugprone-macro-parentheses)
SPINFINITY_EACH_REAL(INSTANTIATE)

}  // namespace spinfinity
