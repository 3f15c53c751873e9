#include "engine/accuracy/growth.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <set>

#include "engine/accuracy/layers.hpp"
#include "engine/accuracy/spectra.hpp"
#include "engine/methods/approximation.hpp"
#include "foundation/expression/algebra.hpp"
#include "foundation/support/limits.hpp"

namespace spinfinity {
namespace {

// The logarithm of what a mode may grow by in a slab of the engine's choosing.
constexpr double growth_in_a_slab = 8;
// The same for a short wave over the whole of time, beyond what the long ones grow.
constexpr double noticeable_growth = 2;
// Relative to a non-linear solution: far above rounding, and still small once it has grown.
constexpr double small_disturbance = 1e-11;
constexpr std::size_t times = 40, trial_slabs = 6, few_fields = 3, most_fields = 24;

// The fastest growth of the frozen equations, over the whole of time, at some times.
class FrozenGrowth {
 public:
  FrozenGrowth(const System& system, const Coefficients& coefficients)
      : system_(system), coefficients_(coefficients), time_(*system.model->time()) {
    if (system.is_nonlinear())
      varies_ = trait::time | (system.model->space().empty() ? 0 : trait::space);
    for (const Coefficients::Entry& entry : coefficients_.entries) {
      if (entry.row < coefficients_.fields)
        varies_ |=
            system.graph[entry.value.real].traits | system.graph[entry.value.imaginary].traits;
    }
  }

  // Cheap, and as good as infinite unless the terms without derivatives decide.
  [[nodiscard]] double bound(std::optional<double> fraction = {}) const {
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

  /// At a fraction of the time.
  double operator()(double fraction) {
    const std::size_t k =
        varies_in_time() ? std::min(static_cast<std::size_t>(fraction * times), times - 1) : 0;
    std::optional<double>& rate = rates_[k];
    if (!rate) rate = fastest_at((static_cast<long double>(k) + 0.5L) / times);
    return *rate;
  }

  /// The same at that very time, since a solution may change within a short one.
  double exactly_at(double fraction) { return fastest_at(fraction); }

  void assume(double rate) { rates_.fill(rate); }

  /// Of the waves that it has seen to outgrow the longest, the shortest, in radians across an axis.
  [[nodiscard]] double shortest_growing_wave() const { return shortest_growing_wave_; }

  [[nodiscard]] bool varies_in_time() const { return (varies_ & trait::time) != 0; }

 private:
  [[nodiscard]] long double time_at(long double fraction) const {
    return std::lerp(constant_value<long double>(system_.graph, time_.start),
                     constant_value<long double>(system_.graph, time_.end), fraction);
  }

  // A few across space, and those at which a term without derivatives is largest and least.
  [[nodiscard]] std::set<PerAxis<long double>> places_at(const PerAxis<long double>& centre) const {
    std::set<PerAxis<long double>> places{centre};
    if ((varies_ & trait::space) == 0) return places;
    constexpr std::size_t count = 24;
    Units<long double> lines{std::vector{centre[time_axis]}};
    std::array<PerAxis<long double>, 2> ends{centre, centre};
    for (const Axis& axis : system_.model->space()) {
      const std::vector<long double>& samples = coefficients_.samples[axis.index];
      std::tie(ends[0][axis.index], ends[1][axis.index]) =
          std::pair(samples.front(), samples.back());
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

  // Over the whole of time, for a wave of so many radians across each axis.
  [[nodiscard]] long double growth_of(long double wave, const PerAxis<long double>& place) const {
    PerAxis<dense::Complex> along{};
    for (const Axis& axis : system_.model->space())
      along[axis.index] = {0, wave / coefficients_.lengths[axis.index]};
    long double most = -HUGE_VALL;
    for (const dense::Complex& rate : coefficients_.rates(system_.graph, place, time_axis, along))
      most = std::max(most, time_.sign * rate.real());
    return most * coefficients_.lengths[time_axis];
  }

  // Frozen equations that conserve energy show a growth too, but damp no wave.
  [[nodiscard]] bool damps_shorter_ones(long double wave, const PerAxis<long double>& place) const {
    return std::ranges::any_of(std::array{4, 32}, [&](int times_shorter) {
      const long double growth = growth_of(times_shorter * wave, place);
      return std::isfinite(growth) && growth < -noticeable_growth;
    });
  }

  // With high derivatives, a narrow band of waves of any length may grow.
  [[nodiscard]] std::vector<long double> waves_to_try() const {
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

  double fastest_at(long double fraction) {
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

  const System& system_;
  const Coefficients& coefficients_;
  const Axis& time_;
  unsigned varies_ = 0;
  std::vector<long double> waves_;
  double shortest_growing_wave_ = 0;
  std::array<std::optional<double>, times> rates_{};
};

// The same equations from data of that size, which hold a bit of every long wave. Linear ones lose
// their sources.
System disturbed(System system, double size) {
  Graph& graph = system.graph;
  const auto clear = [&](GridRow& row) {
    if (!system.is_nonlinear()) row.sources = {zero};
  };
  system.initial_systems.clear();
  system.implied.clear();
  system.scalar_outputs.clear();
  for (std::size_t k = 0; k < system.domains.size(); ++k) {
    Domain& domain = system.domains[k];
    std::ranges::for_each(domain.equations, clear);
    for (PlacedRow& placed : domain.placed) {
      for (Share& share : placed.row.shares) clear(share.row);
    }
    for (std::size_t f = 0; f < system.form.fields; ++f) {
      Expression data{&graph,
                      graph.number(size * (1.5 + std::sin(static_cast<double>(f * f + 1))))};
      for (const Axis& axis : system.model->space()) {
        const Expression unit = data.with(graph.unit(axis.index));
        data =
            data * (1 + unit * (1 - unit) *
                            (static_cast<int>(5 + f % 7) * unit.power(2) + 1).call(Function::sin));
      }
      for (std::vector<Expr>& column : domain.initial) column[f] = data;
    }
  }
  return system;
}

// Follows a disturbance through some equal slabs.
class Trial {
 public:
  Trial(const System& system, const Expansion& like, std::shared_ptr<const Approximation> solved,
        const Resources& resources)
      : resources_(resources),
        request_{.n = like.n, .solver = {.any_solver = true}, .most_sets = 1} {
    request_.n[time_axis] = 14;
    request_.perturbs_the_start = system.is_nonlinear();
    request_.start = std::move(solved);
    if (system.is_nonlinear()) {
      seed_ = small_disturbance * std::max(largest(coefficient_sizes(system, like)), 1e-200);
      systems_.push_back(disturbed(system, 0));
    }
    systems_.push_back(disturbed(system, seed_));
  }

  /// With a node at the end of each slab, what decays quickly dies out.
  void close_the_slabs() {
    for (System& system : systems_) system.closed_ends[time_axis][at_end] = true;
  }

  /// Its largest coefficient in each slab. `from` and `width` are fractions of the time.
  std::vector<double> sizes(double from, double width, std::size_t slabs) {
    std::vector<std::vector<double>> undisturbed;
    std::vector<double> found(slabs, systems_.size() > 1 ? seed_ / 100 : 0);
    for (System& system : systems_) {
      cut(system, from, width, slabs);
      std::size_t cell = 0;
      request_.take_cell = [&](const Expansion& /*shape*/, const Numbers& numbers) {
        if (&system != &systems_.back()) return undisturbed.push_back(numbers.rounded);
        std::vector<double> change = numbers.rounded;
        if (!undisturbed.empty())
          add_scaled(change.size(), -1, nullptr, undisturbed[cell].data(), change.data());
        double& size = found[cell++ / system.domains.size()];
        size = std::max(size, largest(change));
      };
      static_cast<void>(choose_method(system)->solve(request_, resources_));
    }
    return found;
  }

 private:
  static void cut(System& system, double from, double width, std::size_t slabs) {
    Graph& graph = system.graph;
    const Axis& time = *system.model->time();
    const Expression start{&graph, time.start};
    const Expression length = start.with(time.end) - start;
    std::vector<Expr> points;
    for (std::size_t k = 0; k <= slabs; ++k)
      points.push_back(start + length * (start.with(graph.number(from)) +
                                         static_cast<int>(k) * start.with(graph.number(width))));
    cut_time(graph, time, {graph.unit(time_axis)}, points, system.mesh);
  }

  const Resources& resources_;
  Request request_;
  double seed_ = 1;
  /// A non-linear one is solved without the disturbance first.
  std::vector<System> systems_;
};

// The true rate, or 0. It tries ever longer slabs, each of which the one before shows to be safe.
double confirmed(Trial trial, double rate, double start, double end, bool is_linear) try {
  trial.close_the_slabs();
  const double longest = (end - start) / trial_slabs;
  for (double width = std::min((is_linear ? 4 : 2) / rate, longest);;
       width = std::min(8 * width, longest)) {
    const double from = std::clamp(std::lerp(start, end, 0.7), start, end - trial_slabs * width);
    const std::vector<double> sizes = trial.sizes(std::max(from, 0.0), width, trial_slabs);
    // Once the first few have passed.
    const double growth = std::log(sizes.back() / sizes[trial_slabs / 2 - 1]) / (trial_slabs / 2.0);
    if (growth > 0.5) return growth / width;
    if (width == longest || !(growth > -1)) return 0;
  }
} catch (const Error& error) {
  if (error.status() == Status::interrupted) throw;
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
    const double rate = frozen((static_cast<double>(k) + 0.5) / times);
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

// A varying frequency can pump an oscillation, which no frozen equation shows and which nodes that
// do not follow it damp.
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
  const std::vector<double> sizes =
      Trial(system, expansion, solved, resources).sizes(0, 1 / static_cast<double>(slabs), slabs);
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
            std::max(worst, std::pair(frozen.exactly_at(ends[slab] + share * width) * width, slab));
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
      rates[k] = is_slow ? 0 : is_large ? std::min(bound, 1e3 * most / width) : frozen(fraction);
    }
    std::ranges::sort(rates);
    worst = std::max(worst, std::pair(rates[3] * width, slab));
    // An ordinary equation is cheap enough to look for a short burst too.
    if (!is_ordinary || system.coefficients.fields > few_fields) continue;
    double sum = 0;
    for (std::size_t k = 0; k < times; ++k)
      sum += std::max(0.0, frozen(ends[slab] + width * (static_cast<double>(k) + 0.5) / times));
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
  const double rate = is_exact ? exponent / width
                               : confirmed({system, expansion, solved, resources}, exponent / width,
                                           ends[slab], ends[slab + 1], is_linear);
  if (rate * width <= most) return harmless;
  if (is_large) frozen.assume(rate);
  return {true, cuts_for(system, frozen, is_large ? 1 : rate * width / exponent, ends),
          harmless.nodes_needed};
}

}  // namespace spinfinity
