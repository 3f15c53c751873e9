#include "foundation/numeric/big.hpp"

#include <memory>

namespace spinfinity {

Big::Big(const std::string& text) : Big(Blank{}) {
  if (mpfr_set_str(value_, text.c_str(), 10, MPFR_RNDN) != 0) mpfr_set_nan(value_);
}

std::string Big::text(int digits) const {
  if (mpfr_nan_p(value_) != 0) return "nan";
  if (mpfr_inf_p(value_) != 0) return mpfr_sgn(value_) < 0 ? "-inf" : "inf";
  if (mpfr_zero_p(value_) != 0) return "0.0";
  mpfr_exp_t exponent = 0;
  const std::unique_ptr<char, void (*)(char*)> figures(
      mpfr_get_str(nullptr, &exponent, 10, digits == 1 ? 2 : digits, value_, MPFR_RNDN),
      mpfr_free_str);
  std::string text = figures.get();
  text.insert(text[0] == '-' ? 2 : 1, ".");
  return exponent == 1 ? text : text + "e" + std::to_string(exponent - 1);
}

}  // namespace spinfinity
