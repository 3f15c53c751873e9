// What the engine makes of one basis or map, so that it can be checked on its own.
#pragma once

#include "foundation/support/value.hpp"
#include "input/model/coordinate.hpp"
#include "input/registry/registry.hpp"

namespace spinfinity {

struct BasisProbe {
  /// Ascending, in [0, 1].
  std::vector<double> nodes;
  /// The differentiation matrix, row-major.
  std::vector<double> derivative;
};
/// `choice` is the plugin's table of options, as in a run file.
BasisProbe probe_basis(const Plugin& plugin, const Value& choice, int n);

struct MapProbe {
  /// At each of the given units. The last two are empty unless the map provides them. Of a map that
  /// compactifies, the position is distance/(1 + distance).
  std::vector<double> position, slope, gap, log_gap;
};
/// Time runs over [0, 1]; a space map is taken at `time`.
MapProbe probe_map(const Plugin& plugin, const Value& choice, Role role,
                   const std::vector<double>& units, double time);

}  // namespace spinfinity
