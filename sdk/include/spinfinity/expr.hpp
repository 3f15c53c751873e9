// Mathematics as the author writes it. The host records it and evaluates it at any precision.
#pragma once

#include <spinfinity/session.hpp>

#include <array>
#include <charconv>
#include <concepts>
#include <cstdint>
#include <initializer_list>

namespace spinfinity::sdk {

class Expr {
 public:
  Expr() : Expr(0) {}
  template <std::integral Integer>
  Expr(Integer value)  // NOLINT(google-explicit-constructor): numbers are expressions.
      : id_(detail::call(&spf_host::rational, static_cast<std::int64_t>(value), 1)) {}
  /// A literal means its decimal digits: 0.1 is one tenth. Write 1/3 as Expr(1) / 3: a run that
  /// aims for more than 16 digits refuses a double that was evidently rounded.
  Expr(double literal) {  // NOLINT(google-explicit-constructor)
    std::array<char, 32> text{};
    std::to_chars(text.data(), text.data() + text.size() - 1, literal);
    if (looks_rounded(literal) &&
        from_id(detail::call(&spf_host::input, "digits")).approximate() > 16) {
      refuse("the plugin's constant " + std::string(text.data()) +
             " was rounded to double, so it cannot give more than 16 digits; compute it from "
             "expressions, as in sqrt(Expr(6)) or Expr(1) / 3");
    }
    id_ = detail::call(&spf_host::parse, text.data());
  }

  static Expr from_id(spf_expr id) { return {Handle{}, id}; }
  [[nodiscard]] spf_expr id() const { return id_; }
  [[nodiscard]] bool is_constant() const { return detail::call(&spf_host::is_constant, id_) != 0; }
  /// Whether it is the number 0 as it stands, as a coefficient from `taylor` may be.
  [[nodiscard]] bool is_zero() const { return id_ == Expr(0).id_; }
  /// The rounded value of a constant, for decisions.
  [[nodiscard]] double approximate() const { return detail::call(&spf_host::approximate, id_); }

 private:
  /// Nobody types a literal of more than 13 digits and means just those.
  static bool looks_rounded(double number) {
    std::array<char, 32> text{};
    const char* end = std::to_chars(text.data(), text.data() + text.size(), number,
                                    std::chars_format::scientific, 12)
                          .ptr;
    double shortened = 0;
    std::from_chars(text.data(), end, shortened);
    return shortened != number;
  }

  struct Handle {};
  Expr(Handle /*tag*/, spf_expr id) : id_(id) {}
  spf_expr id_;
};

/// A formula in the syntax of run files, such as "sqrt(6)/4".
inline Expr parse(const std::string& formula) {
  return Expr::from_id(detail::call(&spf_host::parse, formula.c_str()));
}

/// Calls any function that formulas know, by its name.
template <class... Arguments>
Expr call(const char* name, const Arguments&... arguments) {
  const std::array<spf_expr, sizeof...(Arguments)> ids{Expr(arguments).id()...};
  return Expr::from_id(detail::call(&spf_host::apply, name, ids.data(), ids.size()));
}

inline Expr operator+(Expr a, Expr b) { return call("+", a, b); }
inline Expr operator-(Expr a, Expr b) { return call("-", a, b); }
inline Expr operator*(Expr a, Expr b) { return call("*", a, b); }
inline Expr operator/(Expr a, Expr b) { return call("/", a, b); }
inline Expr operator-(Expr a) { return call("-", a); }
inline Expr& operator+=(Expr& a, Expr b) { return a = a + b; }
inline Expr& operator-=(Expr& a, Expr b) { return a = a - b; }
inline Expr& operator*=(Expr& a, Expr b) { return a = a * b; }

inline Expr pi() { return call("pi"); }
inline Expr imaginary_unit() { return call("i"); }
inline Expr pow(Expr base, Expr exponent) { return call("^", base, exponent); }
inline Expr sqrt(Expr x) { return call("sqrt", x); }
inline Expr exp(Expr x) { return call("exp", x); }
inline Expr log(Expr x) { return call("log", x); }
inline Expr sin(Expr x) { return call("sin", x); }
inline Expr cos(Expr x) { return call("cos", x); }
inline Expr tan(Expr x) { return call("tan", x); }
inline Expr asin(Expr x) { return call("asin", x); }
inline Expr acos(Expr x) { return call("acos", x); }
inline Expr atan(Expr x) { return call("atan", x); }
inline Expr sinh(Expr x) { return call("sinh", x); }
inline Expr cosh(Expr x) { return call("cosh", x); }
inline Expr tanh(Expr x) { return call("tanh", x); }
inline Expr asinh(Expr x) { return call("asinh", x); }
inline Expr acosh(Expr x) { return call("acosh", x); }
inline Expr atanh(Expr x) { return call("atanh", x); }
inline Expr erf(Expr x) { return call("erf", x); }
inline Expr abs(Expr x) { return call("abs", x); }
inline Expr real(Expr x) { return call("re", x); }
inline Expr imag(Expr x) { return call("im", x); }
inline Expr binomial(Expr n, Expr k) { return call("binomial", n, k); }
/// The Jacobi polynomial P_n^(a,b)(x).
inline Expr jacobi(Expr n, Expr a, Expr b, Expr x) { return call("jacobi", n, a, b, x); }

/// For a formula that cancels: it is worked out with as many more digits as it loses.
inline Expr precisely(Expr x) { return call("precisely", x); }

/// `of`, which holds no field, with `value` in the place of a coordinate.
inline Expr substitute(Expr of, Expr coordinate, Expr value) {
  return Expr::from_id(detail::call(&spf_inputs::substitute, of.id(), coordinate.id(), value.id()));
}

/// The first `count` coefficients of the power series about a point, from the values between it and
/// point + reach. There are fewer if the function is not that smooth, and none if it diverges. The
/// last may have few digits, so ask for one to spare.
inline std::vector<Expr> taylor(Expr of, Expr coordinate, Expr point, Expr reach,
                                std::size_t count) {
  std::vector<spf_expr> ids(count);
  ids.resize(detail::call(&spf_inputs::taylor, of.id(), coordinate.id(), point.id(), reach.id(),
                          count, ids.data()));
  std::vector<Expr> coefficients;
  coefficients.reserve(ids.size());
  for (const spf_expr id : ids) coefficients.push_back(Expr::from_id(id));
  return coefficients;
}

/// How many correct digits the run aims for.
inline double target_digits() {
  return Expr::from_id(detail::call(&spf_host::input, "digits")).approximate();
}

namespace detail {
inline Expr input(const char* name) { return Expr::from_id(call(&spf_host::input, name)); }
inline void provide(const char* name, Expr value) { call(&spf_host::provide, name, value.id()); }
}  // namespace detail

}  // namespace spinfinity::sdk
