// The points that `eval` is asked for.
#pragma once

#include <functional>

#include "engine/solution/evaluator.hpp"

namespace spinfinity {

/// Reads "tau=1,rho=1/3" as a table, with the solution's spelling of each name. A range such as
/// "rho=0..0.5" becomes an array of its two ends.
Value parse_position(std::string_view text, const Solution& solution);

/// Whether it gives one value to every coordinate.
bool is_point(const Value& position, const Solution& solution);

/// Visits the points of a slice, the last coordinate fastest. Each coordinate to which `position`
/// gives a range, or nothing, takes `count` evenly spaced values. Where the edge of space moves in
/// time, the points that it leaves outside are skipped.
void for_each_point(const Solution& solution, Evaluator& evaluator, const Value& position,
                    std::size_t count, const std::function<void(const Value& point)>& visit);

}  // namespace spinfinity
