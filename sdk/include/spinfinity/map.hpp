// A map places the unit interval of the grid in a coordinate's interval.
#pragma once

#include <spinfinity/plugin.hpp>

namespace spinfinity::sdk {

enum class Use { time = SPF_TIME, space = SPF_SPACE, time_and_space = SPF_TIME | SPF_SPACE };

// NOLINTBEGIN(readability-convert-member-functions-to-static): valid only on the host's call.
class Map {
 public:
  /// The grid's coordinate, in [0, 1].
  const Expr unit = detail::input("unit");

  [[nodiscard]] bool is_time() const {
    return detail::input("role").approximate() == int{SPF_TIME};
  }
  /// A space map may depend on time. In a problem with no time these are 0, 0 and 1.
  [[nodiscard]] Expr time() const { return detail::input("time"); }
  [[nodiscard]] Expr time_start() const { return detail::input("time.start"); }
  [[nodiscard]] Expr time_end() const { return detail::input("time.end"); }

  /// The fraction of the interval, rising from 0 to 1. An edge may move as time passes.
  void position(Expr fraction) { detail::provide("position", fraction); }
  /// For an infinite domain, in place of `position`: the distance from its finite end, rising from
  /// 0 to infinity.
  void distance(Expr from_the_end) { detail::provide("distance", from_the_end); }
  /// The coordinate of that end, for use in the distance. It is 0 on the whole line.
  [[nodiscard]] Expr finite_end() const { return detail::input("finite_end"); }
  /// For eigenproblems, beside `position`: a complex path from 0 to 1 that the unit follows.
  void contour(Expr path) { detail::provide("contour", path); }
  /// For a time map that crowds the end: 1 - position and its logarithm, free of cancellation.
  void gap(Expr remainder, Expr logarithm) {
    detail::provide("gap", remainder);
    detail::provide("log_gap", logarithm);
  }
};
// NOLINTEND(readability-convert-member-functions-to-static)

template <void (*Describe)(Map&)>
detail::Export map_plugin(Use use, Info info) {
  return {std::move(info), SPF_MAP, static_cast<int>(use), detail::describe<Map, Describe>};
}

}  // namespace spinfinity::sdk
