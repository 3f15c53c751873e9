// What the engine relies on in a map.
#include <algorithm>
#include <cmath>

#include "commands/authoring/checklist.hpp"
#include "engine/run/plugin_probes.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

constexpr std::size_t steps = 1024;
constexpr double rounding = 1e-13;

double unit(std::size_t step) { return static_cast<double>(step) / steps; }

std::string at(std::size_t step) { return "at unit = " + shortest(unit(step)); }

MapProbe sample(const Candidate& candidate, Role role, double time) {
  std::vector<double> units(steps + 1);
  for (std::size_t step = 0; step <= steps; ++step) units[step] = unit(step);
  return probe_map(candidate.plugin, candidate.choice, role, units, time);
}

/// The slope may vanish or diverge at an end, and may underflow next to one.
void require_rising(const MapProbe& map, const std::string& when) {
  for (std::size_t step = 0; step <= steps; ++step) {
    const double position = map.position[step];
    if (!std::isfinite(position)) reject(when + "the position is not finite " + at(step));
    if (step == 0) continue;
    const double slope = step < steps ? map.slope[step] : 1;
    const bool at_an_end =
        std::min(position - map.position.front(), map.position.back() - position) < rounding;
    if (position < map.position[step - 1] - rounding || slope < -rounding) {
      reject(when + "the position falls " + at(step));
    }
    if (!at_an_end && !(slope > 0 && std::isfinite(slope))) {
      reject(when + "the slope is " + shortest(slope) + " " + at(step));
    }
  }
  if (map.position.back() <= map.position.front()) reject(when + "the position does not rise");
}

void require_ends(const MapProbe& map) {
  for (const std::size_t step : {std::size_t{0}, steps}) {
    if (std::abs(map.position[step] - unit(step)) <= rounding) continue;
    reject("the position " + at(step) + " is " + shortest(map.position[step]) + ", not " +
           shortest(unit(step)));
  }
}

void require_own_gap(const MapProbe& map) {
  if (map.gap.empty()) throw Checklist::Skipped("it provides no gap");
  const auto require_close = [](const std::string& name, double gap, double expected, double slack,
                                std::size_t step) {
    if (std::abs(gap - expected) <= slack) return;
    reject(at(step) + ", " + name + " is " + shortest(gap) + " and should be " +
           shortest(expected));
  };
  for (std::size_t step = 0; step < steps; ++step) {
    const double rest = 1 - map.position[step];
    require_close("gap", map.gap[step], rest, rounding, step);
    require_close("exp(log_gap)", std::exp(map.log_gap[step]), rest, rounding, step);
    // Only the gap itself can vouch for the logarithm where 1 - position is lost to rounding.
    if (!std::isnormal(map.gap[step])) continue;
    require_close("log_gap", map.log_gap[step], std::log(map.gap[step]), 1e-10, step);
  }
}

void check_role(const Candidate& candidate, Role role, const Checklist& list) {
  const std::string prefix = role == Role::time ? "in time, " : "in space, ";
  MapProbe map;
  // The edges of space may move, so they are held to the interval only as time starts.
  const bool sampled = list.step(prefix + "reaches its ends", [&] {
    map = sample(candidate, role, 0);
    require_ends(map);
    return "";
  });
  if (!sampled) return;
  list.step(prefix + "is monotone", [&] {
    require_rising(map, "");
    if (role == Role::time) return "";
    for (const double time : {0.25, 0.5, 0.75}) {
      require_rising(sample(candidate, role, time), "at time " + shortest(time) + ", ");
    }
    return "";
  });
  if (role != Role::time) return;
  list.step(prefix + "agrees with its own gap", [&] {
    require_own_gap(map);
    return "";
  });
}

}  // namespace

void check_map(const Candidate& candidate, const Checklist& list) {
  for (const Role role : {Role::time, Role::space}) {
    if ((candidate.plugin.table->roles & static_cast<int>(role)) != 0) {
      check_role(candidate, role, list);
    }
  }
}

}  // namespace spinfinity
