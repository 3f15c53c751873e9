#include "output/report/ruler.hpp"

#include <algorithm>
#include <cmath>

#include "output/report/canvas.hpp"
#include "output/report/labels.hpp"

namespace spinfinity::report {
namespace {

// Beyond these, the arithmetic of a range would overflow.
constexpr double largest_shown = 1e300;
constexpr double smallest_shown = 1e-300;
// Lets a tick stand at an end that rounding has moved.
constexpr double slack = 1e-9;

std::string with_minus(std::string text) {
  return text.starts_with('-') ? text.replace(0, 1, "−") : text;
}

int decade_of(double value) { return static_cast<int>(std::floor(std::log10(value) + slack)); }

Tick tick_at(double value, double step, double size) {
  if (value == 0) return {0, "0"};
  if (size >= 1e-3 && size < 1e6) {
    return {value, with_minus(fixed(value, std::max(0, -decade_of(step))))};
  }
  const int decade = decade_of(size);
  const std::string mantissa = fixed(value / std::pow(10.0, decade), decade - decade_of(step));
  return {value, with_minus(mantissa) + "×10", with_minus(std::to_string(decade))};
}

std::vector<Tick> even_ticks(double low, double high, int most) {
  const double step = round_step((high - low) / (most - 1));
  const double size = std::max({std::abs(low), std::abs(high), step});
  std::vector<Tick> ticks;
  const auto last = std::llround(std::floor(high / step + slack));
  for (auto k = std::llround(std::ceil(low / step - slack)); k <= last; ++k) {
    ticks.push_back(tick_at(static_cast<double>(k) * step, step, size));
  }
  return ticks;
}

}  // namespace

double Tick::width() const { return text_width(text) + 0.75 * text_width(exponent); }

double round_step(double least) {
  const double power = std::pow(10.0, decade_of(least));
  for (const double factor : {1.0, 2.0, 5.0}) {
    if (factor * power >= least * (1 - slack)) return factor * power;
  }
  return 10 * power;
}

bool Ruler::shows(double value) const {
  if (axis_.scale == Scale::log && value <= std::max(axis_.floor, smallest_shown)) return false;
  return std::abs(value) < largest_shown;
}

double Ruler::position_of(double value) const {
  return axis_.scale == Scale::log ? std::log10(value) : value;
}

double Ruler::value_of(double position) const {
  return axis_.scale == Scale::log ? std::pow(10.0, position) : position;
}

void Ruler::include(double value) {
  if (!shows(value)) return;
  low_ = std::min(low_, position_of(value));
  high_ = std::max(high_, position_of(value));
}

void Ruler::pad(double margin) {
  const double size = std::max(std::abs(low_), std::abs(high_));
  double room = margin * (high_ - low_);
  if (axis_.scale == Scale::log) {
    room = std::max(room, (1 - (high_ - low_)) / 2);
  } else if (high_ - low_ <= 1e-11 * size + smallest_shown) {
    room = size > smallest_shown ? size / 10 : 1;
  }
  low_ -= room;
  high_ += room;
}

double Ruler::fraction(double value) const { return (position_of(value) - low_) / (high_ - low_); }

std::vector<Tick> Ruler::log_ticks(int most) const {
  const bool plain = low_ > -3 && high_ < 4;
  const bool fine = 3 * (high_ - low_) < most;
  const int step = static_cast<int>(round_step(std::max(1.0, (high_ - low_) / (most - 1))));
  std::vector<Tick> ticks;
  for (int decade = static_cast<int>(std::floor(low_)); decade <= high_; ++decade) {
    for (const int factor : {1, 2, 5}) {
      const double value = factor * std::pow(10.0, decade);
      const bool inside = fraction(value) > -slack && fraction(value) < 1 + slack;
      if (!inside || (!fine && (factor > 1 || decade % step != 0))) continue;
      const std::string mantissa = factor > 1 ? std::to_string(factor) + "×10" : "10";
      ticks.push_back(plain ? Tick{value, rounded(value, 6)}
                            : Tick{value, mantissa, with_minus(std::to_string(decade))});
    }
  }
  return ticks;
}

std::vector<Tick> Ruler::ticks(int most) const {
  return axis_.scale == Scale::log ? log_ticks(most) : even_ticks(low_, high_, most);
}

std::vector<Tick> Ruler::ticks_across(double length) const {
  for (int most = 9;; --most) {
    std::vector<Tick> found = ticks(most);
    const auto crowded = [&](const Tick& left, const Tick& right) {
      const double distance = length * (fraction(right.value) - fraction(left.value));
      return distance < (left.width() + right.width()) / 2 + font_size;
    };
    if (most == 2 || std::adjacent_find(found.begin(), found.end(), crowded) == found.end()) {
      return found;
    }
  }
}

}  // namespace spinfinity::report
