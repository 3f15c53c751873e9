#include "output/report/palette.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

namespace spinfinity::report {
namespace {

std::string blend(std::span<const unsigned> stops, double fraction) {
  const double position = std::clamp(fraction, 0.0, 1.0) * static_cast<double>(stops.size() - 1);
  const std::size_t below = std::min(static_cast<std::size_t>(position), stops.size() - 2);
  constexpr std::string_view hexadecimal = "0123456789abcdef";
  std::string colour = "#";
  for (const unsigned shift : {16U, 8U, 0U}) {
    const auto channel = [&](std::size_t stop) -> double { return (stops[stop] >> shift) & 0xFFU; };
    const long level = std::lround(
        std::lerp(channel(below), channel(below + 1), position - static_cast<double>(below)));
    (colour += hexadecimal[level / 16]) += hexadecimal[level % 16];
  }
  return colour;
}

}  // namespace

std::string series_colour(std::size_t index, std::size_t count) {
  constexpr std::array distinct{"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                "#e69f00", "#56b4e9", "#000000"};
  if (count <= distinct.size()) return distinct.at(index);
  // The scale's last yellow is too pale for a line.
  return sequential_colour(0.9 * static_cast<double>(index) / static_cast<double>(count - 1));
}

std::string sequential_colour(double fraction) {
  constexpr std::array<unsigned, 10> stops{0x440154, 0x482878, 0x3e4989, 0x31688e, 0x26828e,
                                           0x1f9e89, 0x35b779, 0x6ece58, 0xb5de2b, 0xfde725};
  return blend(stops, fraction);
}

std::string diverging_colour(double fraction) {
  constexpr std::array<unsigned, 11> stops{0x053061, 0x2166ac, 0x4393c3, 0x92c5de,
                                           0xd1e5f0, 0xf7f7f7, 0xfddbc7, 0xf4a582,
                                           0xd6604d, 0xb2182b, 0x67001f};
  return blend(stops, fraction);
}

}  // namespace spinfinity::report
