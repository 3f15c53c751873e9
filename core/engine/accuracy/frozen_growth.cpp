#include "engine/accuracy/frozen_growth.hpp"

#include <algorithm>
#include <numeric>

namespace spinfinity {
namespace {

// The logarithm of what a short wave must grow by over the whole of time, beyond the long ones.
constexpr double noticeable_growth = 2;

}  // namespace

FrozenGrowth::FrozenGrowth(const System& system, const Coefficients& coefficients)
    : system_(system), coefficients_(coefficients), time_(*system.model->time()) {
  if (system.is_nonlinear())
    varies_ = trait::time | (system.model->space().empty() ? 0 : trait::space);
  for (const Coefficients::Entry& entry : coefficients_.entries) {
    if (entry.row < coefficients_.fields)
      varies_ |= system.graph[entry.value.real].traits | system.graph[entry.value.imaginary].traits;
  }
}

double FrozenGrowth::bound(std::optional<double> fraction) const {
  Units<long double> samples = coefficients_.samples;
  if (fraction) samples[time_axis] = {time_at(*fraction)};
  Evaluation<long double> at = coefficients_.on(system_.graph, std::move(samples));
  std::vector<long double> rates(coefficients_.fields);
  std::vector<long double> others(coefficients_.fields);
  for (const auto& [row, field, orders, value, unused] : coefficients_.entries) {
    if (row >= coefficients_.fields) continue;
    const int in_space = std::accumulate(orders.begin() + 1, orders.end(), 0);
    for (const Axis& axis : system_.model->space()) {
      const int highest = coefficients_.order(axis.index);
      if (highest > 2 || (highest == 2 && orders[axis.index] == 1)) return HUGE_VAL;
    }
    if (in_space > 0) continue;
    long double least = HUGE_VALL;
    for (const long double real : at(value.real).values) least = std::min(least, std::abs(real));
    const int exponent = system_.scales.of(field) - system_.scales.common;
    if (orders[time_axis] > 0) rates[row] = std::max(rates[row], std::ldexp(least, exponent));
    if (orders[time_axis] == 0)
      others[row] += std::ldexp(coefficients_.size_of(system_.graph, value, at), exponent);
  }
  long double bound = 0;
  for (std::size_t row = 0; row < rates.size(); ++row)
    bound = std::max(bound, rates[row] > 0 ? others[row] / rates[row] : HUGE_VALL);
  return static_cast<double>(bound * coefficients_.lengths[time_axis]);
}

double FrozenGrowth::rate_near(double fraction) {
  const std::size_t k =
      varies_in_time() ? std::min(static_cast<std::size_t>(fraction * times), times - 1) : 0;
  std::optional<double>& rate = rates_[k];
  if (!rate) rate = rate_at((static_cast<long double>(k) + 0.5L) / times);
  return *rate;
}

long double FrozenGrowth::time_at(long double fraction) const {
  return std::lerp(constant_value<long double>(system_.graph, time_.start),
                   constant_value<long double>(system_.graph, time_.end), fraction);
}

// A few across space, and those at which a term without derivatives is largest and least.
std::set<PerAxis<long double>> FrozenGrowth::places_at(const PerAxis<long double>& centre) const {
  std::set<PerAxis<long double>> places{centre};
  if ((varies_ & trait::space) == 0) return places;
  constexpr std::size_t count = 24;
  Units<long double> lines{std::vector{centre[time_axis]}};
  std::array<PerAxis<long double>, 2> ends{centre, centre};
  for (const Axis& axis : system_.model->space()) {
    const std::vector<long double>& samples = coefficients_.samples[axis.index];
    std::tie(ends[0][axis.index], ends[1][axis.index]) = std::pair(samples.front(), samples.back());
    for (std::size_t k = 0; k < count; ++k)
      lines[axis.index].push_back(
          std::lerp(samples.front(), samples.back(), static_cast<long double>(k) / (count - 1)));
  }
  places.insert(ends.begin(), ends.end());
  Evaluation<long double> at = coefficients_.on(system_.graph, lines);
  for (const Coefficients::Entry& entry : coefficients_.entries) {
    if (entry.row >= coefficients_.fields || entry.orders != Orders{} || places.size() > 6)
      continue;
    const Array<long double>& values = at(entry.value.real);
    const auto [least, most] = std::ranges::minmax_element(values.values);
    for (const auto found : {least, most}) {
      const Index index = index_of(values.extents, found - values.values.begin());
      PerAxis<long double> place = centre;
      for (const Axis& axis : system_.model->space()) {
        if (values.extents[axis.index] > 1)
          place[axis.index] = lines[axis.index][index[axis.index]];
      }
      places.insert(place);
    }
  }
  return places;
}

long double FrozenGrowth::growth_of(long double wave, const PerAxis<long double>& place) const {
  PerAxis<dense::Complex> along{};
  for (const Axis& axis : system_.model->space())
    along[axis.index] = {0, wave / coefficients_.lengths[axis.index]};
  long double most = -HUGE_VALL;
  for (const dense::Complex& rate : coefficients_.rates(system_.graph, place, time_axis, along))
    most = std::max(most, time_.sign * rate.real());
  return most * coefficients_.lengths[time_axis];
}

// Frozen equations that conserve energy show a growth too, but damp no wave.
bool FrozenGrowth::damps_shorter_ones(long double wave, const PerAxis<long double>& place) const {
  return std::ranges::any_of(std::array{4, 32}, [&](int times_shorter) {
    const long double growth = growth_of(times_shorter * wave, place);
    return std::isfinite(growth) && growth < -noticeable_growth;
  });
}

// With high derivatives, a narrow band of waves of any length may grow.
std::vector<long double> FrozenGrowth::waves_to_try() const {
  int order = 0;
  for (const Axis& axis : system_.model->space())
    order = std::max(order, coefficients_.order(axis.index));
  if (order <= 2) return order < 2 ? std::vector{0.0L} : std::vector{0.0L, 6.0L, 40.0L};
  constexpr int steps = 100;
  const auto wave = [](int step) { return 3 * std::pow(1.1L, step); };
  std::vector<long double> growths(steps);
  for (int step = 0; step < steps; ++step)
    growths[step] = growth_of(wave(step), coefficients_.centre());
  std::vector waves{0.0L, 3.0L, 6.0L, 12.0L, 24.0L, 48.0L, 96.0L};
  const auto best = std::ranges::max_element(growths);
  const long double fastest = wave(static_cast<int>(best - growths.begin()));
  if (*best > noticeable_growth && damps_shorter_ones(fastest, coefficients_.centre()))
    waves.push_back(fastest);
  return waves;
}

double FrozenGrowth::rate_at(long double fraction) {
  PerAxis<long double> point = coefficients_.centre();
  point[time_axis] = time_at(fraction);
  if (waves_.empty()) waves_ = waves_to_try();
  long double most = -HUGE_VALL;
  for (const PerAxis<long double>& place : places_at(point)) {
    const long double of_the_longest = growth_of(0, place);
    most = std::max(most, of_the_longest);
    for (const long double wave : std::span(waves_).subspan(1)) {
      const long double own = growth_of(wave, place);
      most = std::max(most, own);
      if (wave > shortest_growing_wave_ &&
          own > std::max(of_the_longest, 0.0L) + noticeable_growth &&
          damps_shorter_ones(wave, place)) {
        shortest_growing_wave_ = static_cast<double>(wave);
      }
    }
  }
  return std::isfinite(most) ? static_cast<double>(most) : 0;
}

}  // namespace spinfinity
