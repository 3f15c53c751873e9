#include <spinfinity/map.hpp>

namespace {

using namespace spinfinity::sdk;

void describe(Map& map) {
  // |time|, for time that runs one way from 0.
  const int direction = (map.time_end() - map.time_start()).approximate() < 0 ? -1 : 1;
  const Expr at_start = 1 + direction * map.time_start();
  // From past null infinity the edge first moves out, and reaches space.end at time 0.
  if (at_start.approximate() == 0) return map.position(map.unit / (1 + abs(map.time())));
  if (at_start.approximate() < 0) refuse("time must start at most 1 before 0");
  map.position(map.unit * at_start / (1 + direction * map.time()));
}

}  // namespace

SPINFINITY_PLUGIN(map_plugin<describe>(
    Use::space,
    {"causal", "1.0.0", "The domain of dependence: the outer edge moves in as 1/(1 + |time|)"}))
