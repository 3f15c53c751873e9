#include "maps/scale.hpp"

namespace {

using namespace spinfinity::sdk;
using namespace spinfinity::maps;

void describe(Map& map) { map.distance(-scale(map) * log(1 - map.unit)); }

}  // namespace

SPINFINITY_PLUGIN(map_plugin<describe>(
    Use::space, {"logarithmic",
                 "1.0.0",
                 "-scale log(1 - x), which reaches infinity; for a series in exp(-distance/scale)",
                 {scale_option}}))
