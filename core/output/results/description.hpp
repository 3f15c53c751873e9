// All of a solution but its arrays of numbers, as the JSON text that solution.h5 holds.
#pragma once

#include <functional>
#include <string_view>

#include "engine/solution/solution.hpp"
#include "output/results/dataset.hpp"

namespace spinfinity {

std::string description_of(const Solution& solution);

/// Gives the functions of the plugins that made a solution. It is asked only if they are needed.
using CallbackSource = std::function<std::vector<std::shared_ptr<const Callback>>()>;

struct Description {
  /// Without nodes, coefficients, scalars and error estimates.
  Solution solution;
  /// [part][cell], of the parts and of what they are merged into.
  std::vector<std::vector<Shape>> shapes{}, merged_shapes{};
  /// For each part, the precision of its full numbers, and the merged part if it has one.
  std::vector<long> bits{};
  std::vector<std::optional<Part>> merged{};
  /// For each part, whether its second component is only zeros that pad it.
  std::vector<bool> is_real{};
};

/// Ignores keys that it does not know. Throws bad input, naming the key, for any other fault.
Description read_description(std::string_view text, const CallbackSource& callbacks);

}  // namespace spinfinity
