// The range of an axis, and its ticks.
#pragma once

#include <limits>

#include "output/report/figure.hpp"

namespace spinfinity::report {

struct Tick {
  double value;
  std::string text;
  /// Set above the line, after the text.
  std::string exponent{};

  [[nodiscard]] double width() const;
};

/// The smallest step of 1, 2 or 5 times a power of ten that is at least `least`.
double round_step(double least);

class Ruler {
 public:
  explicit Ruler(Axis axis) : axis_(std::move(axis)) {}

  [[nodiscard]] const Axis& axis() const { return axis_; }
  /// Whether the scale has a place for the value.
  [[nodiscard]] bool shows(double value) const;
  /// Widens the range to hold the value, if the scale shows it.
  void include(double value);
  [[nodiscard]] bool empty() const { return low_ > high_; }
  /// Call it after the last `include`. Adds this fraction of the range at each end, and gives a
  /// constant some room.
  void pad(double margin);

  [[nodiscard]] double low() const { return value_of(low_); }
  [[nodiscard]] double high() const { return value_of(high_); }
  /// 0 at the low end and 1 at the high end.
  [[nodiscard]] double fraction(double value) const;

  /// At most so many, at round values.
  [[nodiscard]] std::vector<Tick> ticks(int most) const;
  /// As many as fit side by side in this length.
  [[nodiscard]] std::vector<Tick> ticks_across(double length) const;

 private:
  [[nodiscard]] double position_of(double value) const;
  [[nodiscard]] double value_of(double position) const;
  [[nodiscard]] std::vector<Tick> log_ticks(int most) const;

  Axis axis_;
  /// On a logarithmic scale, in decades.
  double low_ = std::numeric_limits<double>::infinity();
  double high_ = -std::numeric_limits<double>::infinity();
};

}  // namespace spinfinity::report
