#include "input/settings/table_number.hpp"

#include <algorithm>

#include "foundation/numeric/real.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity::table {
namespace {

DecimalMark mark_of(std::string_view text) {
  if (text.starts_with('-') || text.starts_with('+')) text.remove_prefix(1);
  const std::size_t at = text.find_first_of(".,");
  if (at == std::string_view::npos) return DecimalMark::none;
  if (text[at] == '.') return DecimalMark::point;
  const bool groups = at >= 1 && at <= 3 && text[0] != '0' && text.size() == at + 4 &&
                      text.find_first_not_of("0123456789", at + 1) == std::string_view::npos;
  return groups ? DecimalMark::doubtful_comma : DecimalMark::comma;
}

int significant_digits(std::string_view text) {
  text = text.substr(0, text.find_first_of("eE"));
  text.remove_prefix(std::min(text.find_first_of("123456789"), text.size()));
  return static_cast<int>(text.size() - std::count(text.begin(), text.end(), '.'));
}

/// Fortran writes 1.0D-3, and 1.0-100 where the exponent leaves no room. Mathematica writes
/// 1.`20.*^-3, with the precision after the backquote.
void respell_exponent(std::string& text) {
  if (const std::size_t mark = text.find('`'); mark != std::string::npos)
    text.erase(mark, text.find_first_not_of("`.0123456789", mark) - mark);
  if (const std::size_t letter = text.find_first_of("dDqQ"); letter != std::string::npos)
    text[letter] = 'e';
  if (const std::size_t power = text.find("*^"); power != std::string::npos)
    text.replace(power, 2, "e");
  const std::size_t sign = text.find_last_of("+-");
  if (sign != std::string::npos && sign + 4 == text.size() && text.find('.') < sign &&
      text.find_first_of("eE") == std::string::npos) {
    text.insert(sign, "e");
  }
}

template <class Real>
std::optional<Number<Real>> read_decimal(std::string_view cell) {
  if (cell.starts_with("+-")) return {};
  std::string text(cell);
  std::replace(text.begin(), text.end(), ',', '.');
  double value = to_double(text);
  if (std::isnan(value)) {
    respell_exponent(text);
    value = to_double(text);
  }
  if (!std::isfinite(value)) return {};
  Number<Real> number{value, 0, mark_of(cell), significant_digits(text)};
  if constexpr (is_big<Real>) number.real = value == 0 ? Big() : Big(text);
  return number;
}

template <class Real>
std::optional<Number<Real>> read_real(std::string_view cell) {
  const std::size_t slash = cell.find('/');
  if (slash == std::string_view::npos) return read_decimal<Real>(cell);
  if (cell.find_first_not_of("+-/0123456789") != std::string_view::npos) return {};
  const auto above = read_decimal<Real>(cell.substr(0, slash));
  const auto below = read_decimal<Real>(cell.substr(slash + 1));
  if (!above || !below || below->real == 0) return {};
  return Number<Real>{above->real / below->real, 0};
}

template <class Real>
std::optional<Number<Real>> complex_of(std::string_view real, std::string_view imaginary) {
  std::optional<Number<Real>> number = read_real<Real>(real);
  const std::optional<Number<Real>> other = read_real<Real>(imaginary);
  if (!number || !other) return {};
  number->imaginary = other->real;
  number->mark = std::max(number->mark, other->mark);
  number->digits = std::max(number->digits, other->digits);
  return number;
}

/// The text without the imaginary unit at its end, if it has one.
std::optional<std::string_view> before_imaginary_unit(std::string_view text) {
  for (const std::string_view unit : {"im", "I", "i", "j"}) {
    if (!text.ends_with(unit)) continue;
    text.remove_suffix(unit.size());
    if (text.ends_with('*')) text.remove_suffix(1);
    return text;
  }
  return {};
}

/// Mathematica puts the unit inside a fraction: I/2 and (3*I)/4.
void move_unit_to_the_end(std::string& text) {
  const std::size_t unit = text.find('I');
  if (unit == std::string::npos || text.find('/', unit) == std::string::npos) return;
  std::erase_if(text, [](char letter) { return letter == '(' || letter == ')'; });
  const std::size_t factor = text.find("*I");
  if (factor != std::string::npos) {
    text.erase(factor, 2);
  } else {
    text[text.find('I')] = '1';
  }
  text += 'I';
}

template <class Real>
std::optional<Number<Real>> read_complex(std::string_view cell) {
  for (const auto& [open, close] :
       {std::pair<std::string_view, char>("(", ')'), {"Complex[", ']'}}) {
    if (!cell.starts_with(open) || !cell.ends_with(close)) continue;
    cell = cell.substr(open.size(), cell.size() - open.size() - 1);
    if (const std::size_t comma = cell.find(','); comma != std::string_view::npos)
      return complex_of<Real>(trimmed(cell.substr(0, comma)), trimmed(cell.substr(comma + 1)));
  }
  std::string text(cell);
  std::erase(text, ' ');
  if (const std::size_t signs = text.find("+-"); signs != std::string::npos) text.erase(signs, 1);
  move_unit_to_the_end(text);
  const std::optional<std::string_view> sum = before_imaginary_unit(text);
  if (!sum) return {};
  std::size_t sign = sum->find_last_of("+-");
  if (sign != std::string_view::npos && sign > 0 &&
      std::string_view("eEdD^").find((*sum)[sign - 1]) != std::string_view::npos) {
    sign = sum->find_last_of("+-", sign - 1);
  }
  if (sign == std::string_view::npos) sign = 0;
  std::string factor(sum->substr(sign));
  // A lone i or j is rather the name of a column.
  if (factor.empty() && cell != "I") return {};
  if (factor.empty() || factor == "+" || factor == "-") factor += '1';
  return complex_of<Real>(sign == 0 ? "0" : sum->substr(0, sign), factor);
}

}  // namespace

template <class Real>
std::optional<Number<Real>> read_number(std::string_view cell) {
  if (std::optional<Number<Real>> number = read_real<Real>(cell)) return number;
  return read_complex<Real>(cell);
}
template std::optional<Number<double>> read_number(std::string_view);
template std::optional<Number<Big>> read_number(std::string_view);

}  // namespace spinfinity::table
