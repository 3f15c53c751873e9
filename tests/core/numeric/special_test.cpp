#include "foundation/numeric/special.hpp"

#include "harness/catch.hpp"

using namespace spinfinity;

namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

/// |miss/size| in units of the last place. Unlike `epsilon`, it does not underflow.
template <class Real>
double ulps(const Real& miss, const Real& size) {
  return magnitude(ldexp(miss / size, static_cast<int>(precision_bits<Real>()) - 1));
}

template <class Real>
bool is_nan(const Real& x) {
  return std::isnan(static_cast<double>(x));
}

}  // namespace

TEMPLATE_TEST_CASE("Lambert's W inverts w exp(w)", "", double, long double, Big) {
  using Real = TestType;
  const PrecisionScope scope(GENERATE(100, 3400));
  const Real branch_point = -exp(Real(-1));
  const Real last_place = ldexp(Real(1), -static_cast<int>(precision_bits<Real>()));
  for (const Real& x : std::vector<Real>{branch_point + 4 * last_place, branch_point + 1e-12, -0.3,
                                         -0.25, -1e-5, -1e-300, 1e-300, 1e-9, 1, 40, 1e300}) {
    const Big w = lambert_w(x);
    const long bits = precision_bits<Real>();
    const PrecisionScope finer(3 * bits);
    CAPTURE(static_cast<double>(x));
    CHECK(w > -1);
    // The residual over the slope is the error of w.
    const Big error = (w * exp(w) - x) / ((1 + w) * exp(w));
    CHECK(magnitude(ldexp(error / w, static_cast<int>(bits) - 1)) <= 4);
  }
}

TEMPLATE_TEST_CASE("Lambert's W at the ends of its domain", "", double, long double, Big) {
  using Real = TestType;
  CHECK(magnitude(lambert_w<Real>(-exp(Real(-1))) + 1) <= 2 * std::sqrt(epsilon<Real>()));
  CHECK(lambert_w<Real>(0) == 0);
  CHECK(lambert_w<Real>(infinity) == infinity);
  CHECK(is_nan(lambert_w<Real>(-0.36787944118)));
  CHECK(is_nan(lambert_w<Real>(-infinity)));
  CHECK(is_nan(lambert_w(not_a_number<Real>())));
}

TEMPLATE_TEST_CASE("Bessel functions have their Wronskian and obey their recurrence", "", double,
                   long double, Big) {
  using Real = TestType;
  const PrecisionScope scope(GENERATE(100, 700));
  const Real order = GENERATE(0.0, 1.0, -3.0, 0.5, -2.5, 0.3125, -7.75, 2 + 0x1p-40, 31.25, 40.0);
  for (const Real& x : std::vector<Real>{1e-4, 0.7, 9, 39.5, 70, 95, 400, 1e6, 1e40}) {
    CAPTURE(static_cast<double>(order), static_cast<double>(x));
    const Real first = bessel_j<Real>(order + 1, x) * bessel_y(order, x);
    const Real second = bessel_j(order, x) * bessel_y<Real>(order + 1, x);
    CHECK(ulps<Real>(first - second - 2 / (pi<Real>() * x), abs(first) + abs(second)) <= 8);
    for (const auto function : {bessel_j<Real>, bessel_y<Real>}) {
      const Real below = function(order - 1, x);
      const Real above = function(order + 1, x);
      CHECK(ulps<Real>(below + above - 2 * order / x * function(order, x),
                       abs(below) + abs(above)) <= 8);
    }
  }
}

TEMPLATE_TEST_CASE("Bessel functions of order 1/2 are sines and cosines", "", double, long double,
                   Big) {
  using Real = TestType;
  const PrecisionScope scope(GENERATE(100, 3400));
  for (const Real& x : std::vector<Real>{1e-300, 0.01, 2, 60, 1500, 2000, 1e6, 1e300}) {
    CAPTURE(static_cast<double>(x));
    const Real sine = sqrt(2 / (pi<Real>() * x)) * sin(x);
    const Real cosine = sqrt(2 / (pi<Real>() * x)) * cos(x);
    CHECK(ulps<Real>(bessel_j<Real>(0.5, x) - sine, sine) <= 8);
    CHECK(ulps<Real>(bessel_y<Real>(0.5, x) + cosine, cosine) <= 8);
    CHECK(ulps<Real>(bessel_j<Real>(-0.5, x) - cosine, cosine) <= 8);
    CHECK(ulps<Real>(bessel_y<Real>(-0.5, x) - sine, sine) <= 8);
  }
}

TEST_CASE("Bessel functions of high integer order agree with MPFR's") {
  const PrecisionScope scope(300);
  const long order = GENERATE(33, 75, 400);
  const Big x = GENERATE(1e-300, 3.0, 74.0, 401.0, 1e7);
  CAPTURE(order, static_cast<double>(x));
  const Big j = Big::from(mpfr_jn, order, x.get());
  const Big y = Big::from(mpfr_yn, order, x.get());
  CHECK(ulps(bessel_j<Big>(order, x) - j, j) <= 1);
  CHECK(ulps(bessel_y<Big>(order, x) - y, y) <= 1);
}

TEST_CASE("Y is continuous in its order at an integer") {
  const PrecisionScope scope(300);
  const Big y = bessel_y<Big>(2, 5);
  CHECK(ulps(bessel_y<Big>(2 + ldexp(Big(1), -298), 5) - y, y) <= 8);
}

TEMPLATE_TEST_CASE("Bessel functions at the ends of their domain", "", double, long double, Big) {
  using Real = TestType;
  CHECK(bessel_j<Real>(0, 0) == 1);
  CHECK(bessel_j<Real>(-0.5, 0) == infinity);
  CHECK(bessel_y<Real>(-0.5, 0) == 0);
  CHECK(bessel_j<Real>(-2, 0) == 0);
  for (const double order : {0.0, 0.3, 1.0, 50.0}) {
    CAPTURE(order);
    CHECK(bessel_y<Real>(order, 0) == -infinity);
    CHECK(bessel_j<Real>(order + 1, 0) == 0);
    CHECK(bessel_j<Real>(order, infinity) == 0);
    CHECK(bessel_y<Real>(order, infinity) == 0);
    CHECK(is_nan(bessel_y<Real>(order, -1)));
    CHECK(is_nan(bessel_j<Real>(order, not_a_number<Real>())));
  }
  CHECK(ulps<Real>(bessel_j<Real>(3, -2) + bessel_j<Real>(3, 2), 1) <= 1);
  CHECK(ulps<Real>(bessel_j<Real>(2, -2) - bessel_j<Real>(2, 2), 1) <= 1);
  CHECK(is_nan(bessel_j<Real>(0.5, -1)));
  CHECK(is_nan(bessel_j<Real>(not_a_number<Real>(), 1)));
  CHECK(bessel_j<Real>(1e300, 1) == 0);
  CHECK(bessel_y<Real>(1e300, 1) == -infinity);
}
