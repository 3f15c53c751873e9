#include "engine/solution/extrapolation.hpp"

#include <algorithm>

namespace spinfinity {
namespace {

constexpr std::size_t least_values = 4, highest_order = 6;
// The sequence converges only if the ratio of successive differences is below this. The bound is
// stricter for differences that are not far above their errors.
constexpr long double largest_ratio = 0.945L, largest_noisy_ratio = 0.9L;

template <class Real>
long double distance(const Real& a, const Real& b) {
  return std::abs(static_cast<long double>(a - b));
}

// The ratio of the last differences that are above the noise; nothing if the sequence diverges.
template <class Real>
std::optional<long double> convergence_ratio(const std::vector<Real>& values,
                                             const Errors& errors) {
  const auto step = [&](std::size_t j) { return distance(values[j], values[j - 1]); };
  for (std::size_t j = values.size(); j-- > 3;) {
    const long double noise = errors[j] + errors[j - 1];
    if (!(step(j) > 4 * noise)) continue;
    const long double ratio = std::min(step(j) / step(j - 1), step(j - 1) / step(j - 2));
    return ratio < (step(j) > 1e3L * noise ? largest_ratio : largest_noisy_ratio)
               ? std::optional(ratio)
               : std::nullopt;
  }
  return 0;
}

}  // namespace

template <class Real>
std::optional<Measured<Real>> extrapolate(std::vector<Real> values, Errors errors) {
  std::size_t count = 0;
  while (count < values.size() && isfinite(values[count])) ++count;
  if (count < least_values) return std::nullopt;
  values.resize(count);
  const std::optional<long double> ratio = convergence_ratio(values, errors);
  if (!ratio) return Measured<Real>{not_a_number<Real>(), HUGE_VALL};

  // Richardson's table: [order][the nearest value that it uses].
  std::vector<std::vector<Real>> table{std::move(values)};
  for (int order = 1; table.size() <= std::min(highest_order, count - 3); ++order) {
    std::vector<Real> next = table.back();
    for (std::size_t j = order; j < count; ++j)
      next[j] += (table.back()[j] - table.back()[j - 1]) / ((1 << 2 * order) - 1);
    table.push_back(std::move(next));
  }
  // From the nearest outward. What is farther must agree with what is nearer.
  Measured<Real> best{table[0].back(), HUGE_VALL};
  for (std::size_t j = count - 1; j-- > 1;) {
    for (std::size_t order = 0; order < std::min(table.size(), j); ++order) {
      const std::vector<Real>& line = table[order];
      const long double change =
          std::max(distance(line[j], line[j - 1]), distance(line[j], line[j + 1]));
      const long double error = 2 * change / (1 - *ratio) + 2 * errors[j];
      if (error < best.error && distance(line[j], best.value) <= error + best.error)
        best = {line[j], error};
    }
  }
  return best;
}

template std::optional<Measured<double>> extrapolate(std::vector<double>, Errors);
template std::optional<Measured<Big>> extrapolate(std::vector<Big>, Errors);

}  // namespace spinfinity
