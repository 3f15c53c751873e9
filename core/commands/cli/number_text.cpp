#include "commands/cli/number_text.hpp"

#include <algorithm>
#include <cmath>

#include "foundation/numeric/real.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity::cli {
namespace {

int leading_place(const Big& x) {
  return static_cast<int>(std::floor(static_cast<double>(log(abs(x)) / log(Big(10)))));
}

std::string with_digits(const Big& value, int digits) {
  const std::string text = value.text(digits);
  const bool fits_a_double = digits <= 15 && std::isnormal(to_double(text));
  return fits_a_double ? shortest(to_double(text)) : text;
}

// Keeps only the digits above the leading digit of the error.
std::string significant_digits(const Big& value, const Big& error) {
  const int digits = value == 0 ? 0 : leading_place(value) - leading_place(error);
  if (digits < 1) return abs(value) > error ? value.text(1) : "0";
  return with_digits(value, digits);
}

// Rounds the parts in place. Returns the error of what is left, rounded up to two digits.
std::string round_to_error(std::vector<std::string>& parts, const std::string& stated) {
  const std::size_t longest = std::max(parts.front().size(), parts.back().size());
  const PrecisionScope scope(working_bits(static_cast<int>(longest) + 16));
  const Big error(stated);
  if (!(error > 0 && isfinite(error))) return stated;
  Big squares = 0;
  for (std::string& part : parts) {
    const Big value(part);
    part = significant_digits(value, error);
    squares += (Big(part) - value) * (Big(part) - value);
  }
  const Big whole = error + sqrt(squares);
  return with_digits(whole + Big("0.499e" + std::to_string(leading_place(whole) - 1)), 2);
}

}  // namespace

std::string number_text(const Value& number, const Value* error, bool rounded) {
  if (number.is_null() || std::ranges::any_of(number.items(), &Value::is_null)) return "diverges";
  if (error != nullptr && error->is_null()) return "unknown: its error has no bound";
  std::vector<std::string> parts;
  for (const Value& part : number.is_array() ? number.items() : std::vector<Value>(1, number))
    parts.push_back(part.text());
  std::string margin = " (error not estimated)";
  if (error != nullptr)
    margin = " ± " + (rounded ? round_to_error(parts, error->text()) : error->text());
  if (parts.size() == 1) return parts[0] + margin;
  const bool negative = parts[1].starts_with('-');
  return parts[0] + (negative ? " - " : " + ") + parts[1].substr(negative ? 1 : 0) + "i" + margin;
}

}  // namespace spinfinity::cli
