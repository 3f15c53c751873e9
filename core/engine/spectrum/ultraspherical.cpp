#include "engine/spectrum/ultraspherical.hpp"

#include <algorithm>

#include "foundation/numeric/polynomials.hpp"

namespace spinfinity {
namespace {

template <class Real>
ComplexVector<Real> derivative_of(const ComplexVector<Real>& series) {
  ComplexVector<Real> slope(series.size() + 1);
  for (std::size_t k = series.size(); k-- > 1;)
    slope[k - 1] = slope[k + 1] + Real(4 * k) * series[k];
  slope[0] = Real(0.5) * slope[0];
  slope.resize(std::max<std::size_t>(series.size(), 1) - 1);
  return slope;
}

// Turns the weights of the coefficients `row`, `row` + 2... in C^(level) into those in the basis
// below, where level 0 is T.
template <class Real>
void lower_level(std::size_t row, int level, std::vector<Real>& weights) {
  weights.emplace_back(0);
  for (std::size_t k = weights.size(); k-- > 0;) {
    const std::size_t degree = row + 2 * k;
    if (k > 0) weights[k] -= weights[k - 1];
    if (level > 1) {
      weights[k] = weights[k] * (level - 1) / Real(degree + level - 1);
    } else if (degree > 0) {
      weights[k] /= 2;
    }
  }
}

// Adds the weight of each coefficient of u in `weight` times coefficient t of series * u.
template <class Real>
void add_product_row(const Real& weight, const ComplexVector<Real>& series, std::size_t t,
                     Segment<Real>& row) {
  const Real half = weight / 2;
  const std::size_t reach = series.size();
  for (std::size_t j = std::max(row.first + reach, t + 1) - reach;
       j < std::min(row.end(), t + reach); ++j) {
    Complex<Real>& entry = row.values[j - row.first];
    entry +=
        (j == t && t > 0) || j + t == 0 ? weight * series[0] : half * series[j > t ? j - t : t - j];
    if (t > 0 && t + j < reach) entry += half * series[t + j];
  }
}

}  // namespace

// By Leibniz's rule, a u^(k) is a sum of derivatives of products of u with the derivatives of a. A
// product has a closed form on T, so the cost is linear in the length of the series.
template <class Real>
std::vector<Segment<Real>> LineOperator<Real>::coefficients(int basis, std::size_t count) const {
  std::vector<ComplexVector<Real>> slopes{factor};
  for (int k = 0; k < order; ++k) slopes.push_back(derivative_of(slopes.back()));
  const std::size_t degree = factor.size() - 1;
  std::vector<Segment<Real>> rows(count);
  std::vector<Real> weights;
  for (std::size_t i = 0; i < count; ++i) {
    Segment<Real>& row = rows[i];
    row.first = std::min(std::max(i, degree) - degree + order, columns);
    row.values.resize(std::min(i + degree + 2 * basis - order + 1, columns) - row.first);
    weights.assign(1, Real(1));
    int binomial = 1;
    for (int level = basis; level >= 0; --level) {
      if (level <= order) {
        // The derivative of that order of T_t is 4^level (level - 1)! t/2 C^(level)_(t - level).
        int scale = binomial;
        for (int k = 1; k <= level; ++k) scale *= 4 * std::max(k - 1, 1);
        for (std::size_t k = 0; k < weights.size(); ++k) {
          const std::size_t t = i + 2 * k + level;
          const Real weight = level > 0 ? weights[k] * Real(t) * scale / 2 : weights[k] * scale;
          add_product_row(weight, slopes[order - level], t, row);
        }
        binomial = -binomial * level / (order - level + 1);
      }
      if (level > 0) lower_level(i, level, weights);
    }
  }
  return rows;
}

template <class Real>
Segment<Real> LineOperator<Real>::at(const Real& unit) const {
  Segment<Real> row;
  for (const Real& value : chebyshev_table<Real>(columns, {unit}, order).values)
    row.values.push_back(value * factor[0]);
  return row;
}

template <class Real>
Segment<Real> LineOperator<Real>::integral() const {
  const Quadrature<Real> rule(columns + factor.size());
  const Matrix<Real> of_factor = chebyshev_table(factor.size(), rule.points);
  const Matrix<Real> of_field = chebyshev_table(columns, rule.points, order);
  Segment<Real> row{0, ComplexVector<Real>(columns)};
  for (std::size_t p = 0; p < rule.points.size(); ++p) {
    Complex<Real> weight;
    for (std::size_t k = 0; k < factor.size(); ++k) weight += of_factor(k, p) * factor[k];
    for (std::size_t j = 0; j < columns; ++j)
      row.values[j] += rule.weights[p] * of_field(j, p) * weight;
  }
  return row;
}

#define INSTANTIATE(Real) template struct LineOperator<Real>;
SPINFINITY_EACH_REAL(INSTANTIATE)

}  // namespace spinfinity
