// The three working types, double, long double and Big, behind one set of names.
#pragma once

#include <cmath>
#include <limits>
#include <numbers>
#include <type_traits>
#include <vector>

#include "foundation/numeric/big.hpp"
#include "foundation/numeric/vectors.hpp"

/// Expands `apply(Real)` for each working type, to instantiate templates.
#define SPINFINITY_EACH_REAL(apply) apply(double) apply(long double) apply(Big)

namespace spinfinity {

#define SPINFINITY_FUNCTION(name, mpfr_name) \
  using std::name;                           \
  inline Big name(const Big& x) { return Big::from(mpfr_name, x.get()); }
SPINFINITY_FUNCTION(abs, mpfr_abs)
SPINFINITY_FUNCTION(sqrt, mpfr_sqrt)
SPINFINITY_FUNCTION(exp, mpfr_exp)
SPINFINITY_FUNCTION(expm1, mpfr_expm1)
SPINFINITY_FUNCTION(log, mpfr_log)
SPINFINITY_FUNCTION(log1p, mpfr_log1p)
SPINFINITY_FUNCTION(sin, mpfr_sin)
SPINFINITY_FUNCTION(cos, mpfr_cos)
SPINFINITY_FUNCTION(tan, mpfr_tan)
SPINFINITY_FUNCTION(asin, mpfr_asin)
SPINFINITY_FUNCTION(acos, mpfr_acos)
SPINFINITY_FUNCTION(atan, mpfr_atan)
SPINFINITY_FUNCTION(sinh, mpfr_sinh)
SPINFINITY_FUNCTION(cosh, mpfr_cosh)
SPINFINITY_FUNCTION(tanh, mpfr_tanh)
SPINFINITY_FUNCTION(asinh, mpfr_asinh)
SPINFINITY_FUNCTION(acosh, mpfr_acosh)
SPINFINITY_FUNCTION(atanh, mpfr_atanh)
SPINFINITY_FUNCTION(erf, mpfr_erf)
SPINFINITY_FUNCTION(tgamma, mpfr_gamma)
#undef SPINFINITY_FUNCTION

using std::atan2;
using std::isfinite;
using std::ldexp;
using std::pow;
inline Big atan2(const Big& y, const Big& x) { return Big::from(mpfr_atan2, y.get(), x.get()); }
inline Big pow(const Big& x, const Big& y) { return Big::from(mpfr_pow, x.get(), y.get()); }
inline Big ldexp(const Big& x, int power) { return Big::from(mpfr_mul_2si, x.get(), long{power}); }
inline bool isfinite(const Big& x) { return mpfr_number_p(x.get()) != 0; }

template <class Real>
inline constexpr bool is_big = std::is_same_v<Real, Big>;

template <class Real>
long precision_bits() {
  if constexpr (is_big<Real>) {
    return PrecisionScope::bits();
  } else {
    return std::numeric_limits<Real>::digits;
  }
}

/// The spacing of numbers near 1.
template <class Real>
double epsilon() {
  if constexpr (is_big<Real>) {
    return std::ldexp(1.0, 1 - static_cast<int>(precision_bits<Real>()));
  } else {
    return static_cast<double>(std::numeric_limits<Real>::epsilon());
  }
}

template <class Real>
Real pi() {
  if constexpr (is_big<Real>) {
    return Big::from(mpfr_const_pi);
  } else {
    return std::numbers::pi_v<Real>;
  }
}

template <class Real>
Real not_a_number() {
  return Real(std::numeric_limits<double>::quiet_NaN());
}

/// Rounds to the type, and a Big to the thread's precision.
template <class To, class From>
To convert(const From& x) {
  if constexpr (is_big<To> && is_big<From>) {
    return Big::from(mpfr_set, x.get());
  } else {
    return static_cast<To>(x);
  }
}

template <class To, class From>
std::vector<To> convert_all(const std::vector<From>& values) {
  if constexpr (is_big<To> || is_big<From>) {
    std::vector<To> converted;
    converted.reserve(values.size());
    for (const From& value : values) converted.push_back(convert<To>(value));
    return converted;
  } else {
    return {values.begin(), values.end()};
  }
}

template <class Real>
double magnitude(const Real& x) {
  return std::abs(static_cast<double>(x));
}

/// The largest magnitude; not finite if any value is not.
template <class Real>
double largest(const Real* values, std::size_t count) {
  double most = 0;
  double poison = 0;
  for (std::size_t i = 0; i < count; ++i) {
    const double size = magnitude(values[i]);
    most = size > most ? size : most;
    poison += size * 0;  // NaN from the first value that is not finite, with no branch.
  }
  return most + poison;
}

template <class Real>
double largest(const std::vector<Real>& values) {
  return largest(values.data(), values.size());
}

/// The power of two just above the largest magnitude, beyond the range of double too; 0 if all are
/// zero.
template <class Real>
int largest_exponent(const Real* values, std::size_t count) {
  constexpr int none = std::numeric_limits<int>::min();
  int most = none;
  if constexpr (is_big<Real>) {
    for (std::size_t i = 0; i < count; ++i) {
      const int own =
          mpfr_regular_p(values[i].get()) ? static_cast<int>(mpfr_get_exp(values[i].get())) : none;
      most = own > most ? own : most;
    }
  } else {
    Real size = 0;
    for (std::size_t i = 0; i < count; ++i) size = abs(values[i]) > size ? abs(values[i]) : size;
    std::frexp(size, &most);
  }
  return most == none ? 0 : most;
}

}  // namespace spinfinity
