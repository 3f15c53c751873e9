// Multiprecision reals. Boost's wrapper has one precision for the whole process, and our threads
// differ, so this one sits on MPFR itself.
#pragma once

#include <cstdint>
#include <cstdio>  // mpfr.h declares its printing functions only after this.
#include <string>
#include <utility>

#include <mpfr.h>

namespace spinfinity {

/// Sets the precision of the numbers that this thread computes, until the scope ends.
class PrecisionScope {
 public:
  explicit PrecisionScope(long bits) : outer_(current()) { current() = bits; }
  ~PrecisionScope() { current() = outer_; }
  PrecisionScope(const PrecisionScope&) = delete;
  PrecisionScope& operator=(const PrecisionScope&) = delete;

  static long bits() { return current(); }

 private:
  static long& current() {
    static thread_local long bits = 128;
    return bits;
  }
  long outer_;
};

/// The bits in which a run of so many digits works: ten digits more, to absorb rounding.
constexpr long working_bits(int digits) { return (digits + 10L) * 3322 / 1000 + 1; }

/// Results have the thread's precision; a copy keeps that of its source.
class Big {
 public:
  Big() : Big(Blank{}) {}
  // NOLINTBEGIN(google-explicit-constructor): it stands in for double in generic code.
  Big(int number) : Big(Blank{}) { mpfr_set_si(value_, number, MPFR_RNDN); }
  Big(long number) : Big(Blank{}) { mpfr_set_si(value_, number, MPFR_RNDN); }
  Big(unsigned long number) : Big(Blank{}) { mpfr_set_ui(value_, number, MPFR_RNDN); }
  Big(double number) : Big(Blank{}) { mpfr_set_d(value_, number, MPFR_RNDN); }
  Big(long double number) : Big(Blank{}) { mpfr_set_ld(value_, number, MPFR_RNDN); }
  // NOLINTEND(google-explicit-constructor)
  /// NaN unless all of the text is a decimal number.
  explicit Big(const std::string& text);

  Big(const Big& other) : Big(Blank{}, mpfr_get_prec(other.value_)) {
    mpfr_set(value_, other.value_, MPFR_RNDN);
  }
  Big(Big&& other) noexcept {
    *value_ = *other.value_;
    other.value_->_mpfr_d = nullptr;
  }
  Big& operator=(Big other) noexcept {
    std::swap(*value_, *other.value_);
    return *this;
  }
  ~Big() { delete[] value_->_mpfr_d; }

  explicit operator double() const { return mpfr_get_d(value_, MPFR_RNDN); }
  explicit operator long double() const { return mpfr_get_ld(value_, MPFR_RNDN); }
  /// Scientific notation with so many significant digits; 0 asks for enough to read back the same.
  [[nodiscard]] std::string text(int digits = 0) const;

  [[nodiscard]] mpfr_srcptr get() const { return value_; }
  [[nodiscard]] mpfr_ptr get() { return value_; }

  /// The result of an MPFR function.
  template <class Function, class... Arguments>
  static Big from(Function function, Arguments... arguments) {
    Big result{Blank{}};
    function(result.value_, arguments..., MPFR_RNDN);
    return result;
  }

  Big& operator+=(const Big& other) { return update(mpfr_add, other); }
  Big& operator-=(const Big& other) { return update(mpfr_sub, other); }
  Big& operator*=(const Big& other) { return update(mpfr_mul, other); }
  Big& operator/=(const Big& other) { return update(mpfr_div, other); }
  friend Big operator+(const Big& a, const Big& b) { return from(mpfr_add, a.get(), b.get()); }
  friend Big operator-(const Big& a, const Big& b) { return from(mpfr_sub, a.get(), b.get()); }
  friend Big operator*(const Big& a, const Big& b) { return from(mpfr_mul, a.get(), b.get()); }
  friend Big operator/(const Big& a, const Big& b) { return from(mpfr_div, a.get(), b.get()); }
  friend Big operator-(const Big& a) { return from(mpfr_neg, a.get()); }
  friend bool operator==(const Big& a, const Big& b) { return mpfr_equal_p(a.get(), b.get()) != 0; }
  friend bool operator<(const Big& a, const Big& b) { return mpfr_less_p(a.get(), b.get()) != 0; }
  friend bool operator>(const Big& a, const Big& b) { return b < a; }
  friend bool operator<=(const Big& a, const Big& b) { return a < b || a == b; }
  friend bool operator>=(const Big& a, const Big& b) { return b <= a; }

 private:
  struct Blank {};
  // MPFR's own allocation takes longer than a sum.
  explicit Big(Blank /*tag*/, long bits = PrecisionScope::bits()) {
    auto* limbs = new mp_limb_t[(bits + GMP_NUMB_BITS - 1) / GMP_NUMB_BITS];
    mpfr_custom_init_set(value_, MPFR_ZERO_KIND, 0, bits, limbs);
  }

  template <class Function>
  Big& update(Function function, const Big& other) {
    function(value_, value_, other.value_, MPFR_RNDN);
    return *this;
  }

  mpfr_t value_;
};

}  // namespace spinfinity
