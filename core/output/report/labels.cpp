#include "output/report/labels.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

namespace spinfinity::report {
namespace {

constexpr std::array<std::pair<std::string_view, std::string_view>, 22> greek{
    {{"alpha", "α"}, {"beta", "β"}, {"gamma", "γ"}, {"delta", "δ"}, {"epsilon", "ε"},
     {"zeta", "ζ"},  {"eta", "η"},  {"theta", "θ"}, {"kappa", "κ"}, {"lambda", "λ"},
     {"mu", "μ"},    {"nu", "ν"},   {"xi", "ξ"},    {"pi", "π"},    {"rho", "ρ"},
     {"sigma", "σ"}, {"tau", "τ"},  {"phi", "φ"},   {"chi", "χ"},   {"psi", "ψ"},
     {"omega", "ω"}, {"ell", "ℓ"}}};
constexpr std::array subscripts{"₀", "₁", "₂", "₃", "₄", "₅", "₆", "₇", "₈", "₉"};

std::string formatted(double number, std::chars_format format, int precision) {
  if (!std::isfinite(number)) return "–";
  std::array<char, 400> buffer{};
  return {
      buffer.data(),
      std::to_chars(buffer.data(), buffer.data() + buffer.size(), number, format, precision).ptr};
}

}  // namespace

std::string symbol(std::string_view name) {
  const std::string_view stem = name.substr(0, name.find_last_not_of("0123456789") + 1);
  const auto* letter = std::find_if(greek.begin(), greek.end(),
                                    [&](const auto& pair) { return pair.first == stem; });
  if (letter == greek.end() && stem.size() != 1) return std::string(name);
  std::string text(letter != greek.end() ? letter->second : stem);
  for (const char digit : name.substr(stem.size())) text += subscripts.at(digit - '0');
  return text;
}

std::string rounded(double number, int digits) {
  return formatted(number, std::chars_format::general, digits);
}

std::string fixed(double number, int decimals) {
  return formatted(number, std::chars_format::fixed, decimals);
}

std::string duration_text(double seconds) {
  if (seconds < 0.9995) return rounded(1000 * seconds) + " ms";
  return (seconds < 100 ? rounded(seconds) : fixed(seconds, 0)) + " s";
}

}  // namespace spinfinity::report
