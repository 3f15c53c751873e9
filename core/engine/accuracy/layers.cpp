#include "engine/accuracy/layers.hpp"

#include <algorithm>

namespace spinfinity {
namespace {

// A layer's first interval holds so many lengths of its decay.
constexpr double decay_in_a_layer = 10;
// A layer that is wider than this share of its axis needs no help.
constexpr double thin = 1.0 / 64;
constexpr std::size_t samples = 96, most_layer_fields = 24;

dense::Vector rates_at(const System& system, std::size_t axis, double x) {
  const Coefficients& coefficients = system.coefficients;
  if (coefficients.fields > most_layer_fields) return {};
  PerAxis<long double> point = coefficients.centre();
  point[axis] = x;
  PerAxis<dense::Complex> others{};
  if (const Axis* time = system.model->time())
    others[time_axis] = 4 * time->sign / coefficients.lengths[time_axis];
  return coefficients.rates(system.graph, point, axis, others);
}

// The fastest decay toward larger x for `direction` 1, toward smaller for -1, and either for 0.
double decay_at(const System& system, std::size_t axis, double x, int direction) {
  long double most = 0;
  for (const dense::Complex& rate : rates_at(system, axis, x))
    most = std::max(most, direction == 0 ? std::abs(rate.real()) : -direction * rate.real());
  return static_cast<double>(most);
}

// Where the fastest decay has a sharp minimum.
std::vector<double> turning_points(const System& system, std::size_t axis, double low,
                                   double high) {
  const auto at = [&](std::size_t k) {
    return std::lerp(low, high, (static_cast<double>(k) + 0.37) / samples);
  };
  std::vector<double> decays(samples);
  for (std::size_t k = 0; k < samples; ++k) decays[k] = decay_at(system, axis, at(k), 0);
  std::vector<double> points;
  for (std::size_t k = 1; k + 1 < samples; ++k) {
    if (!(decays[k] <= decays[k - 1] && decays[k] < decays[k + 1] &&
          1.3 * decays[k] < std::max(decays[k - 1], decays[k + 1]))) {
      continue;
    }
    double left = at(k - 1);
    double right = at(k + 1);
    for (int step = 0; step < 80; ++step) {
      const double a = std::lerp(left, right, 0.4);
      const double b = std::lerp(left, right, 0.6);
      if (decay_at(system, axis, a, 0) < decay_at(system, axis, b, 0)) {
        right = b;
      } else {
        left = a;
      }
    }
    points.push_back(left);
  }
  return points;
}

}  // namespace

std::vector<Cut> layer_cuts(const System& system, std::size_t axis) {
  // Along the characteristics of a first-order evolution nothing decays.
  if (axis == time_axis ||
      system.coefficients.order(axis) < (system.model->time() != nullptr ? 2 : 1))
    return {};
  const auto length = static_cast<double>(system.coefficients.lengths[axis]);
  std::vector<double> sites = interval_ends(system, axis);
  const auto middle = static_cast<double>(system.coefficients.centre()[axis]);
  for (const double x : turning_points(system, axis, std::max(sites.front(), middle - 2 * length),
                                       std::min(sites.back(), middle + 2 * length)))
    sites.push_back(x);

  std::vector<double> positions;
  for (const double site : sites) {
    for (const int direction : {-1, 1}) {
      const double least = 1e-14 * std::max(std::abs(site), 1e-6 * length);
      double width = thin * length;
      while (std::isfinite(site) && width > least &&
             width * decay_at(system, axis, site + direction * width, direction) > decay_in_a_layer)
        width /= 2;
      // Beside a singular point the decay never slows, and nothing is left there to resolve.
      if (width == thin * length || width <= least) continue;
      for (const double x : graded_around(site, width, length / 3)) {
        if ((x - site) * direction > 0) positions.push_back(x);
      }
    }
  }
  return cuts_at(system, axis, std::move(positions));
}

double phase_across(const System& system, std::size_t axis, std::size_t interval) {
  const std::vector<double> x = positions_in(system, axis, interval, {0, 0.1, 0.5, 0.9, 1});
  if (!std::isfinite(x.back() - x.front()) ||
      (axis != time_axis && system.model->time() != nullptr))
    return 0;
  long double most = 0;
  for (std::size_t k = 1; k + 1 < x.size(); ++k) {
    for (const dense::Complex& rate : rates_at(system, axis, x[k])) {
      if (std::abs(rate.imag()) > 10 * std::abs(rate.real()))
        most = std::max(most, std::abs(rate.imag()));
    }
  }
  return static_cast<double>(most) * std::abs(x.back() - x.front());
}

double detuning(const System& system, const PerAxis<long double>& point,
                const PerAxis<double>& radians) {
  constexpr long double uncertainty = 4;
  const Coefficients& coefficients = system.coefficients;
  const std::size_t axis = system.model->axes.front().index;
  const bool is_alone = system.model->axes.size() == 1;
  if (coefficients.fields > most_layer_fields) return 1;
  PerAxis<dense::Complex> others{};
  for (const Axis& other : system.model->space())
    others[other.index] = {
        0, std::max(radians[other.index] / uncertainty, 1 / coefficients.lengths[other.index])};
  long double least = HUGE_VALL;
  for (const dense::Complex& rate : coefficients.rates(system.graph, point, axis, others)) {
    // With more coordinates, some wave along the others has any frequency.
    const long double own = std::abs(rate.imag());
    const long double nearest =
        is_alone ? std::clamp(own, radians[axis] / uncertainty, radians[axis] * uncertainty) : own;
    least = std::min(least, std::hypot(rate.real(), own - nearest));
  }
  return std::isfinite(least)
             ? std::max(1.0, static_cast<double>(least * coefficients.lengths[axis]))
             : 1;
}

bool only_oscillates(const System& system, std::size_t slab) {
  const Coefficients& coefficients = system.coefficients;
  const std::vector<double> ends = positions_in(system, time_axis, slab, {0, 1});
  const auto dies_out = [&](long double wave) {
    PerAxis<dense::Complex> along{};
    for (const Axis& axis : system.model->space())
      along[axis.index] = {0, wave / coefficients.lengths[axis.index]};
    return std::ranges::any_of(
        coefficients.rates(system.graph, coefficients.centre(), time_axis, along),
        [&](const dense::Complex& rate) {
          return std::abs(rate.real() * (ends[1] - ends[0])) > decay_in_a_layer;
        });
  };
  return coefficients.fields <= most_layer_fields && !dies_out(3) && !dies_out(300);
}

Cuts corner_cuts(const System& system) {
  // The first slab must be far shorter than the time that is left out.
  constexpr double first_slab = left_out_share / 1024, first_domain = 1.0 / 64;
  PerAxis<std::vector<double>> positions;
  const auto add = [&](std::size_t axis, double centre, double nearest, int sign) {
    const auto length = static_cast<double>(system.coefficients.lengths[axis]);
    for (const double x : graded_around(centre, nearest * length, length / 3)) {
      if ((x - centre) * sign >= 0) positions[axis].push_back(x);
    }
  };
  for (const Corner& corner : system.corners) {
    add(time_axis, corner.time, first_slab, system.model->time()->sign);
    add(corner.axis, corner.position, first_domain, 0);
  }
  Cuts cuts;
  for (const Axis& axis : system.model->axes) {
    if (axis.may_split) cuts[axis.index] = cuts_at(system, axis.index, positions[axis.index]);
  }
  return cuts;
}

}  // namespace spinfinity
