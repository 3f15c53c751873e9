#include "engine/lowering/faces/exponents.hpp"

#include <map>

namespace spinfinity {
namespace {

using dense::Complex;

// Freezing the coefficients a little way in moves each exponent by less than this.
constexpr long double exponent_margin = 0.05L;
constexpr Complex shift{0.318L, 0.577L};

}  // namespace

Exponents analyse_exponents(const FrozenRows& equations, double offset, std::size_t order) {
  if (!equations.is_finite()) return {};
  // The derivative of order j of x^s is s (s - 1) ... (s - j + 1) x^s / x^j.
  const std::vector<dense::Rows> by_order = equations.symbol(1, equations.order(), true);
  std::vector<dense::Rows> by_power(by_order.size(), dense::Rows(equations.rows, equations.fields));
  std::vector<long double> falling{1};
  for (std::size_t j = 0; j < by_order.size(); ++j) {
    for (std::size_t power = 0; power <= j; ++power) {
      for (std::size_t k = 0; k < by_order[j].values.size(); ++k)
        by_power[power].values[k] += falling[power] * by_order[j].values[k];
    }
    falling.push_back(0);
    for (std::size_t power = j + 2; power-- > 0;)
      falling[power] = ((power > 0 ? falling[power - 1] : 0) - j * falling[power]) / offset;
  }
  auto roots = dense::polynomial_roots(by_power, shift).value_or(std::vector<dense::Root>());
  roots.resize(std::min(roots.size(), order));

  Exponents found{0, roots.size()};
  std::map<long, std::vector<dense::Vector>> whole;
  for (const dense::Root& root : roots) {
    const Complex s = shift + 1.0L / root.reciprocal;
    if (s.real() < exponent_margin) ++found.unbounded;
    const long double nearest = std::round(s.real());
    if (nearest >= 0 && nearest < 1e3 && std::abs(s - nearest) < exponent_margin)
      whole[std::lround(nearest)].push_back(root.vector);
  }
  // An exponent that is repeated with the same vector brings a logarithm.
  for (const auto& [exponent, vectors] : whole) {
    dense::Rows rows(vectors.size(), equations.fields);
    for (std::size_t k = 0; k < vectors.size(); ++k) {
      long double size = 0;
      for (const Complex& entry : vectors[k]) size = std::max(size, std::abs(entry));
      for (std::size_t f = 0; size > 0 && f < rows.columns; ++f) rows(k, f) = vectors[k][f] / size;
    }
    const std::size_t smooth = dense::pivot_rows(rows, exponent_margin).size();
    found.rough -= smooth;
    if (exponent == 0) found.unbounded -= smooth;
  }
  return found;
}

}  // namespace spinfinity
