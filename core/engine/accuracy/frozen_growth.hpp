// How fast the modes of an evolution grow, with its coefficients frozen at a point.
#pragma once

#include <array>
#include <optional>
#include <set>

#include "engine/lowering/system.hpp"

namespace spinfinity {

/// Times are fractions of the whole of time, and rates are per whole of time. A wave is given by
/// its radians across each axis of space.
class FrozenGrowth {
 public:
  /// `rate_near` keeps one rate for each of so many equal parts of the time.
  static constexpr std::size_t times = 40;

  /// Both must outlive it.
  FrozenGrowth(const System& system, const Coefficients& coefficients);

  /// A cheap upper bound on the rate, at one time or at all. It is infinite unless the terms
  /// without derivatives decide.
  [[nodiscard]] double bound(std::optional<double> fraction = {}) const;
  /// The fastest rate at that time.
  double rate_at(long double fraction);
  /// The same in the middle of the part that holds that time, where it is computed only once.
  double rate_near(double fraction);
  /// Makes `rate_near` give this at all times.
  void assume(double rate) { rates_.fill(rate); }

  /// The shortest wave so far that grows noticeably faster than the longest.
  [[nodiscard]] double shortest_growing_wave() const { return shortest_growing_wave_; }
  [[nodiscard]] bool varies_in_time() const { return (varies_ & trait::time) != 0; }

 private:
  [[nodiscard]] long double time_at(long double fraction) const;
  [[nodiscard]] std::set<PerAxis<long double>> places_at(const PerAxis<long double>& centre) const;
  [[nodiscard]] long double growth_of(long double wave, const PerAxis<long double>& place) const;
  [[nodiscard]] bool damps_shorter_ones(long double wave, const PerAxis<long double>& place) const;
  [[nodiscard]] std::vector<long double> waves_to_try() const;

  const System& system_;
  const Coefficients& coefficients_;
  const Axis& time_;
  unsigned varies_ = 0;
  std::vector<long double> waves_;
  double shortest_growing_wave_ = 0;
  std::array<std::optional<double>, times> rates_{};
};

}  // namespace spinfinity
