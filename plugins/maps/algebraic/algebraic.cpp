#include "maps/scale.hpp"

namespace {

using namespace spinfinity::sdk;
using namespace spinfinity::maps;

void describe(Map& map) { map.distance(scale(map) * map.unit / (1 - map.unit)); }

}  // namespace

SPINFINITY_PLUGIN(map_plugin<describe>(
    Use::space, {"algebraic",
                 "1.0.0",
                 "scale x/(1 - x), which reaches infinity; for decay as a power or faster",
                 {scale_option}}))
