#include "engine/accuracy/growth.hpp"

#include <algorithm>
#include <bit>

#include "engine/accuracy/disturbance.hpp"
#include "engine/accuracy/frozen_growth.hpp"
#include "engine/accuracy/layers.hpp"
#include "engine/methods/approximation.hpp"
#include "foundation/support/limits.hpp"

namespace spinfinity {
namespace {

// The logarithm of what a mode may grow by in a slab of the engine's choosing.
constexpr double growth_in_a_slab = 8;
constexpr std::size_t times = FrozenGrowth::times, trial_slabs = 6, few_fields = 3,
                      most_fields = 24;

// The true rate, or 0. It tries ever longer slabs, each of which the one before shows to be safe.
double measured_rate(Disturbance disturbance, double rate, double start, double end,
                     bool is_linear) try {
  disturbance.close_the_slabs();
  const double longest = (end - start) / trial_slabs;
  for (double width = std::min((is_linear ? 4 : 2) / rate, longest);;
       width = std::min(8 * width, longest)) {
    const double from = std::clamp(std::lerp(start, end, 0.7), start, end - trial_slabs * width);
    const std::vector<double> sizes = disturbance.sizes(std::max(from, 0.0), width, trial_slabs);
    // The first half of the slabs lets transients die out.
    const double growth = std::log(sizes.back() / sizes[trial_slabs / 2 - 1]) / (trial_slabs / 2.0);
    if (growth > 0.5) return growth / width;
    if (width == longest || !(growth > -1)) return 0;
  }
} catch (const Error& error) {
  if (error.status() == Status::interrupted || error.status() == Status::system) throw;
  return 0;
} catch (const NotFinite&) {
  return 0;
}

// A decay counts too if growth undoes it later.
std::vector<Cut> cuts_for(const System& system, FrozenGrowth& frozen, double share,
                          const std::vector<double>& ends) {
  std::array<double, times> rates{};
  double ahead = 0;
  for (std::size_t k = times; k-- > 0;) {
    const double rate = frozen.rate_near((static_cast<double>(k) + 0.5) / times);
    rates[k] = rate > 0 || ahead > 0 ? share * std::abs(rate) : 0;
    ahead = std::max(0.0, ahead + share * rate / times);
  }
  std::vector<double> positions;
  for (std::size_t slab = 0; slab + 1 < ends.size(); ++slab) {
    const auto first = std::min(static_cast<std::size_t>(ends[slab] * times), times - 1);
    const auto last = std::min(static_cast<std::size_t>(ends[slab + 1] * times), times - 1);
    const double pieces =
        largest(&rates[first], last + 1 - first) * (ends[slab + 1] - ends[slab]) / growth_in_a_slab;
    if (static_cast<double>(positions.size()) + 2 * pieces > limits::slabs) return {};
    cut_evenly(system, slab, std::bit_ceil(static_cast<unsigned>(std::ceil(pieces))), positions);
  }
  return cuts_at(system, time_axis, std::move(positions));
}

// Parametric resonance: a varying frequency can make an oscillation grow. No frozen equation shows
// that, and nodes that do not follow the oscillation damp it.
Growth find_resonance(const System& system, const Expansion& expansion,
                      const std::shared_ptr<const Approximation>& solved,
                      const Resources& resources, const std::vector<double>& ends) try {
  constexpr double radians_in_a_slab = 8, most_slabs = 4096, harmless_factor = 1e3;
  double worst = 0;
  double frequency = 0;
  for (std::size_t slab = 0; slab + 1 < ends.size(); ++slab) {
    const double phase = phase_across(system, time_axis, slab);
    worst = std::max(worst, phase);
    frequency = std::max(frequency, phase / (ends[slab + 1] - ends[slab]));
  }
  if (worst < 2 * expansion.n[time_axis] || frequency > radians_in_a_slab * most_slabs) return {};
  const std::size_t slabs = std::bit_ceil(static_cast<unsigned>(frequency / radians_in_a_slab + 1));
  const std::vector<double> sizes = Disturbance(system, expansion, solved, resources)
                                        .sizes(0, 1 / static_cast<double>(slabs), slabs);
  if (largest(sizes) < harmless_factor * sizes.front()) return {};
  std::vector<double> positions;
  for (std::size_t slab = 0; slab + 1 < ends.size(); ++slab) {
    const double pieces = std::ceil(static_cast<double>(slabs) * (ends[slab + 1] - ends[slab]));
    cut_evenly(system, slab, std::bit_ceil(static_cast<unsigned>(pieces)), positions);
  }
  return {true, cuts_at(system, time_axis, std::move(positions))};
} catch (const IllConditioned&) {
  return {};
} catch (const Diverged&) {
  return {};
} catch (const NotFinite&) {
  return {};
}

}  // namespace

Growth find_growth(const System& system, const Expansion& expansion,
                   const std::shared_ptr<const Approximation>& solved, const Resources& resources,
                   double most) {
  const Axis* time = system.model->time();
  // With a condition at the end, the solution is no longer the evolution of its data.
  if (time == nullptr || system.form.scalars > 0) return {};
  const auto value = [&](Expr constant) { return constant_value<double>(system.graph, constant); };
  std::vector<double> ends{0};
  for (const Interval& slab : system.mesh.intervals[time_axis])
    ends.push_back((value(slab.end) - value(time->start)) /
                   (value(time->end) - value(time->start)));

  const bool is_linear = !system.is_nonlinear();
  const Coefficients about =
      is_linear ? Coefficients() : system.coefficients.about(std::cref(*solved));
  FrozenGrowth frozen(system, is_linear ? system.coefficients : about);
  const double bound = frozen.bound();
  const bool is_large = system.coefficients.fields > most_fields;
  const bool is_ordinary =
      system.model->space().empty() && !is_large && !system.degenerates_at_the_end();
  std::pair<double, std::size_t> worst{};
  for (std::size_t slab = 0; slab + 1 < ends.size(); ++slab) {
    const double width = ends[slab + 1] - ends[slab];
    if (bound * width <= most) continue;
    if (!is_linear && !is_large) {
      for (const double share : {0.3, 0.7})
        worst =
            std::max(worst, std::pair(frozen.rate_at(ends[slab] + share * width) * width, slab));
      continue;
    }
    // Not the largest, since a rate may diverge at an end where the solution goes as a power.
    std::array<double, 5> rates{};
    for (std::size_t k = 0; k < rates.size(); ++k) {
      const double fraction = ends[slab] + width * (static_cast<double>(k) + 0.5) / rates.size();
      // The bound is far cheaper, and the largest rate does not count.
      const bool is_slow = std::isfinite(bound) && frozen.varies_in_time() &&
                           (frozen.bound(fraction) * width <= most ||
                            (k + 1 == rates.size() && largest(rates.data(), k) == 0));
      rates[k] = is_slow    ? 0
                 : is_large ? std::min(bound, 1e3 * most / width)
                            : frozen.rate_near(fraction);
    }
    std::ranges::sort(rates);
    worst = std::max(worst, std::pair(rates[3] * width, slab));
    // An ordinary equation is cheap enough to look for a short burst too.
    if (!is_ordinary || system.coefficients.fields > few_fields) continue;
    double sum = 0;
    for (std::size_t k = 0; k < times; ++k)
      sum += std::max(
          0.0, frozen.rate_near(ends[slab] + width * (static_cast<double>(k) + 0.5) / times));
    worst = std::max(worst, std::pair(sum / times * width, slab));
  }
  const auto [exponent, slab] = worst;
  // A wave takes half a node for each radian, and the next that was tried is twice as short.
  Growth harmless{.nodes_needed = 0.8 * frozen.shortest_growing_wave()};
  if (exponent <= most) {
    const bool may_resonate = is_ordinary && frozen.varies_in_time() && bound > most;
    return may_resonate ? find_resonance(system, expansion, solved, resources, ends) : harmless;
  }
  const double width = ends[slab + 1] - ends[slab];
  const bool is_exact =
      is_linear && system.model->space().empty() && !is_large && std::isfinite(bound);
  const double rate = is_exact
                          ? exponent / width
                          : measured_rate({system, expansion, solved, resources}, exponent / width,
                                          ends[slab], ends[slab + 1], is_linear);
  if (rate * width <= most) return harmless;
  if (is_large) frozen.assume(rate);
  return {true, cuts_for(system, frozen, is_large ? 1 : rate * width / exponent, ends),
          harmless.nodes_needed};
}

}  // namespace spinfinity
