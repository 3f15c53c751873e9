// Complex numbers at any working precision. std::complex is defined only for the built-in types.
#pragma once

#include <complex>

#include "foundation/numeric/real.hpp"

namespace spinfinity {

template <class Real>
struct Complex {
  Real re{}, im{};

  template <class To>
  [[nodiscard]] Complex<To> as() const {
    return {convert<To>(re), convert<To>(im)};
  }
  [[nodiscard]] std::complex<double> rounded() const {
    return {static_cast<double>(re), static_cast<double>(im)};
  }
  [[nodiscard]] Complex conjugate() const { return {re, -im}; }
  [[nodiscard]] bool is_zero() const { return !(re != 0 || im != 0); }
  /// Within a factor of 1.5 of the modulus, and quicker.
  [[nodiscard]] double size() const { return magnitude(re) + magnitude(im); }

  Complex& operator+=(const Complex& b) {
    re += b.re;
    im += b.im;
    return *this;
  }
  Complex& operator-=(const Complex& b) {
    re -= b.re;
    im -= b.im;
    return *this;
  }
  friend Complex operator+(const Complex& a, const Complex& b) {
    return {a.re + b.re, a.im + b.im};
  }
  friend Complex operator-(const Complex& a, const Complex& b) {
    return {a.re - b.re, a.im - b.im};
  }
  friend Complex operator-(const Complex& a) { return {-a.re, -a.im}; }
  friend Complex operator*(const Real& a, const Complex& b) { return {a * b.re, a * b.im}; }
  friend Complex operator*(const Complex& a, const Complex& b) {
    return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
  }
  /// The divisor is scaled first, so that its square stays in range.
  friend Complex operator/(const Complex& a, const Complex& b) {
    const Real scale = 1 / (abs(b.re) + abs(b.im));
    const Complex unit = scale * b;
    return scale / (unit.re * unit.re + unit.im * unit.im) * (a * unit.conjugate());
  }
};

template <class Real>
using ComplexVector = std::vector<Complex<Real>>;

template <class Real>
Complex<Real> from_double(std::complex<double> z) {
  return {z.real(), z.imag()};
}

template <class To, class From>
ComplexVector<To> vector_as(const ComplexVector<From>& values) {
  ComplexVector<To> converted;
  converted.reserve(values.size());
  for (const Complex<From>& value : values) converted.push_back(value.template as<To>());
  return converted;
}

/// y[k] += factor x[k].
template <class Real>
void add_multiple(std::size_t count, const Complex<Real>& factor, const Complex<Real>* __restrict x,
                  Complex<Real>* __restrict y) {
  if constexpr (is_big<Real>) {
    Big product;  // Operators would allocate for each entry.
    const auto add = [&](Big& sum, const Big& a, const Big& b, bool subtracts) {
      if (mpfr_zero_p(a.get()) != 0) return;
      mpfr_mul(product.get(), a.get(), b.get(), MPFR_RNDN);
      subtracts ? sum -= product : sum += product;
    };
    for (std::size_t k = 0; k < count; ++k) {
      add(y[k].re, factor.re, x[k].re, false);
      add(y[k].re, factor.im, x[k].im, true);
      add(y[k].im, factor.re, x[k].im, false);
      add(y[k].im, factor.im, x[k].re, false);
    }
  } else {
    const Complex<Real> own = factor;
    for (std::size_t k = 0; k < count; ++k) y[k] += own * x[k];
  }
}

/// The sum of a[k] b[k].
template <class Real>
Complex<Real> dot(std::size_t count, const Complex<Real>* a, const Complex<Real>* b) {
  Complex<Real> sum;
  for (std::size_t k = 0; k < count; ++k) {
    if constexpr (is_big<Real>) {
      add_multiple(1, a[k], b + k, &sum);
    } else {
      sum += a[k] * b[k];
    }
  }
  return sum;
}

/// The same, with the first conjugated.
template <class Real>
Complex<Real> inner_product(const ComplexVector<Real>& a, const ComplexVector<Real>& b) {
  Complex<Real> sum;
  for (std::size_t k = 0; k < a.size(); ++k) sum += a[k].conjugate() * b[k];
  return sum;
}

template <class Real>
double largest_size(const ComplexVector<Real>& values) {
  double most = 0;
  for (const Complex<Real>& value : values) most = value.size() <= most ? most : value.size();
  return most;
}

/// A row of a matrix, which is zero outside some neighbouring columns.
template <class Real>
struct Segment {
  std::size_t first = 0;
  ComplexVector<Real> values{};

  [[nodiscard]] std::size_t end() const { return first + values.size(); }
  [[nodiscard]] Complex<Real> times(const ComplexVector<Real>& x) const {
    return dot(values.size(), values.data(), x.data() + first);
  }
};

}  // namespace spinfinity
