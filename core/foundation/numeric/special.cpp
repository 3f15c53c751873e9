// Boost.Math serves the machine's types where it is right to their last digits, and MPFR serves low
// integer orders. The rest is summed here, in Big.
#include "foundation/numeric/special.hpp"

#include <algorithm>
#include <boost/math/special_functions/bessel.hpp>
#include <boost/math/special_functions/lambert_w.hpp>

namespace spinfinity {
namespace {

namespace policies = boost::math::policies;
using NoThrow = policies::policy<policies::domain_error<policies::ignore_error>,
                                 policies::pole_error<policies::ignore_error>,
                                 policies::overflow_error<policies::ignore_error>,
                                 policies::evaluation_error<policies::ignore_error>,
                                 policies::rounding_error<policies::ignore_error>>;

constexpr double infinity = std::numeric_limits<double>::infinity();
/// Absorbs the rounding of long sums and recurrences.
constexpr long guard_bits = 64;
/// Up to this order, a series loses no more bits than x accounts for.
constexpr int low_order = 32;
/// The recurrence takes one step for each order, and about a second for this many.
constexpr int highest_order = 2'000'000;
/// Past 2 to this power, |J| and |Y| are below 1e-150000, and reducing x by 2 pi takes too long.
constexpr long highest_exponent = 1L << 20;
/// Below this, W is so steep that 1 + e x needs more digits than x has.
constexpr double near_branch_point = -0.25;

enum class Kind { j, y };

bool is_integer(const Big& x) { return mpfr_integer_p(x.get()) != 0; }
bool is_odd(const Big& integer) { return !is_integer(ldexp(integer, -1)); }
Big nearest_integer(const Big& x) { return Big::from(mpfr_rint, x.get()); }

bool negligible(const Big& term, const Big& sum, long bits = PrecisionScope::bits()) {
  return !(abs(term) > ldexp(abs(sum), -static_cast<int>(bits)));
}

Big big_lambert_w(const Big& x) {
  if (x == 0 || x == infinity) return x;
  const long bits = PrecisionScope::bits();
  const PrecisionScope finer((x < near_branch_point ? 2 * bits : bits) + guard_bits);
  Big w;
  if (x < near_branch_point) {
    const Big above = 1 + exp(Big(1)) * x;
    if (above < 0) return negligible(above, 1, bits - 2) ? Big(-1) : not_a_number<Big>();
    const Big p = sqrt(2 * above);
    w = p - p * p / 3 - 1;  // the series at the branch point
    if (negligible(above, 1, bits)) return w;
  } else {
    w = log1p(x);
  }
  // Newton's method for w = log(x/w), which cannot overflow.
  for (;;) {
    const Big step = w * (log(x / w) - w) / (1 + w);
    w += step;
    if (negligible(step, w, bits + 2)) return w;
  }
}

/// The sine and cosine of pi times a number, exactly 0 where they vanish.
struct HalfTurns {
  explicit HalfTurns(const Big& turns) {
    const Big whole = nearest_integer(turns);
    const Big rest = turns - whole;
    const int sign = is_odd(whole) ? -1 : 1;
    sine = sign * sin(pi<Big>() * rest);
    cosine = sign * sin(pi<Big>() * (0.5 - abs(rest)));
  }
  Big sine, cosine;
};

/// Hankel's terms fall to about exp(-2x), after they have grown to exp(order^2/2x).
bool is_far(const Big& order, const Big& x) {
  return 2 * x > PrecisionScope::bits() && order * order <= 16 * x;
}

/// The asymptotic series for large x.
Big hankel_expansion(Kind kind, const Big& order, const Big& x) {
  const Big mu = 4 * order * order;
  const Big one = 1;
  Big p = 1;
  Big q = 0;
  Big term = 1;
  for (long k = 1; !negligible(term, one); ++k) {
    term *= (mu - (2 * k - 1) * (2 * k - 1)) / ((k % 2 == 0 ? -8 : 8) * k * x);
    (k % 2 == 0 ? p : q) += term;
  }
  // Subtracting the shift from a large x would round it away.
  const HalfTurns shift(order / 2 + 0.25);
  const Big cosine = cos(x) * shift.cosine + sin(x) * shift.sine;
  const Big sine = sin(x) * shift.cosine - cos(x) * shift.sine;
  return sqrt(2 / (pi<Big>() * x)) *
         (kind == Kind::j ? p * cosine - q * sine : p * sine + q * cosine);
}

/// J, for an order that is not a negative integer.
Big power_series(const Big& order, const Big& x) {
  // The terms alternate, and grow to about exp(x).
  const PrecisionScope finer(PrecisionScope::bits() + std::lround(1.5 * static_cast<double>(x)));
  const Big factor = -x * x / 4;
  Big sum = 1;
  Big term = 1;
  for (long k = 1; order + k < 1 || !negligible(term, sum); ++k) {
    term *= factor / (k * (order + k));
    sum += term;
  }
  return sum * pow(x / 2, order) / tgamma(order + 1);
}

Big of_low_order(Kind kind, const Big& order, const Big& x) {
  const Big whole = nearest_integer(order);
  if (negligible(order - whole, 1)) {
    return Big::from(kind == Kind::j ? mpfr_jn : mpfr_yn, mpfr_get_si(whole.get(), MPFR_RNDN),
                     x.get());
  }
  if (is_far(order, x)) return hankel_expansion(kind, order, x);
  if (kind == Kind::j) return power_series(order, x);
  // The definition of Y cancels as the order nears an integer.
  const Big offset = order - whole;
  const PrecisionScope finer(PrecisionScope::bits() - mpfr_get_exp(offset.get()));
  const HalfTurns angle(order);
  return (power_series(order, x) * angle.cosine - power_series(-order, x)) / angle.sine;
}

/// The values at `order` and at order + 1, by the recurrence. It is stable for Y, and for J below
/// x.
std::pair<Big, Big> recur_upward(Kind kind, const Big& order, const Big& x) {
  const long steps = mpfr_get_si(order.get(), MPFR_RNDD);
  const Big first = order - steps;
  Big lower = of_low_order(kind, first, x);
  Big upper = of_low_order(kind, first + 1, x);
  const Big factor = 2 / x;
  for (long k = 1; k <= steps && isfinite(upper); ++k) {
    lower = (first + k) * factor * upper - lower;
    std::swap(lower, upper);
  }
  if (!isfinite(upper)) return {upper, upper};
  return {lower, upper};
}

/// J(order + 1)/J(order) for order >= x: its continued fraction, by Lentz's method.
Big ratio_of_j(const Big& order, const Big& x) {
  Big inverse = 2 * (order + 1) / x;
  Big c = inverse;
  Big d = 0;
  for (long k = 2;; ++k) {
    const Big b = 2 * (order + k) / x;
    c = b - 1 / c;
    d = 1 / (b - d);
    inverse *= c * d;
    if (negligible(c * d - 1, 1, PrecisionScope::bits() - guard_bits / 4)) return 1 / inverse;
  }
}

/// For a finite order >= 0 and a finite x >= 0.
Big of_positive_order(Kind kind, const Big& order, const Big& x) {
  if (x == 0 || (order > highest_order && 2 * x < order)) {
    return kind == Kind::y ? -infinity : order == 0 ? 1.0 : 0.0;
  }
  if (mpfr_get_exp(x.get()) > highest_exponent) return 0;
  if (order <= low_order) return of_low_order(kind, order, x);
  if (is_far(order, x)) return hankel_expansion(kind, order, x);
  if (order > highest_order) return not_a_number<Big>();
  if (kind == Kind::y || order < x) return recur_upward(kind, order, x).first;
  // The Wronskian gives J from Y and the ratio.
  const auto [y, next_y] = recur_upward(Kind::y, order, x);
  if (!isfinite(y)) return 0;
  return 2 / (pi<Big>() * x * (ratio_of_j(order, x) * y - next_y));
}

Big big_bessel(Kind kind, const Big& order, const Big& x) {
  // An argument may have more bits than the thread, and its last ones matter near a zero.
  const PrecisionScope finer(
      std::max({PrecisionScope::bits(), mpfr_get_prec(order.get()), mpfr_get_prec(x.get())}) +
      guard_bits);
  if (!isfinite(order)) return not_a_number<Big>();
  if (x < 0 && kind == Kind::j && is_integer(order)) {
    return (is_odd(order) ? -1 : 1) * big_bessel(kind, order, -x);
  }
  if (!(x >= 0)) return not_a_number<Big>();
  if (!isfinite(x)) return 0;
  if (order >= 0) return of_positive_order(kind, order, x);
  // The reflection formulas. A function whose weight is 0 may be infinite.
  const auto weighted = [&](const Big& weight, Kind part) {
    return weight == 0 ? Big() : weight * of_positive_order(part, -order, x);
  };
  const HalfTurns angle(-order);
  return kind == Kind::j ? weighted(angle.cosine, Kind::j) - weighted(angle.sine, Kind::y)
                         : weighted(angle.sine, Kind::j) + weighted(angle.cosine, Kind::y);
}

template <class Real>
Real bessel(Kind kind, const Real& order, const Real& x) {
  // Boost works in long double, and loses a few bits of it. At the extremes it loses more.
  if constexpr (std::is_same_v<Real, double>) {
    if (order >= 0 && order <= low_order && x > 1e-8 && x < 1e8) {
      return kind == Kind::j ? boost::math::cyl_bessel_j(order, x, NoThrow())
                             : boost::math::cyl_neumann(order, x, NoThrow());
    }
  }
  const PrecisionScope scope(precision_bits<Real>());
  return convert<Real>(big_bessel(kind, order, x));
}

}  // namespace

template <class Real>
Real lambert_w(const Real& x) {
  if constexpr (!is_big<Real>) {
    if (x >= near_branch_point && isfinite(x)) {
      return static_cast<Real>(boost::math::lambert_w0(static_cast<long double>(x), NoThrow()));
    }
  }
  const PrecisionScope scope(precision_bits<Real>());
  return convert<Real>(big_lambert_w(x));
}

template <class Real>
Real bessel_j(const Real& order, const Real& x) {
  return bessel(Kind::j, order, x);
}

template <class Real>
Real bessel_y(const Real& order, const Real& x) {
  return bessel(Kind::y, order, x);
}

#define SPINFINITY_INSTANTIATE(Real)                \
  template Real lambert_w(const Real&);             \
  template Real bessel_j(const Real&, const Real&); \
  template Real bessel_y(const Real&, const Real&);
SPINFINITY_EACH_REAL(SPINFINITY_INSTANTIATE)
#undef SPINFINITY_INSTANTIATE

}  // namespace spinfinity
