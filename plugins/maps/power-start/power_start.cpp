#include <spinfinity/map.hpp>

namespace {

using namespace spinfinity::sdk;

const Option order{.name = "order",
                   .type = Type::integer,
                   .help = "the power; 2 makes a square root smooth",
                   .fallback = "2",
                   .minimum = 1,
                   .maximum = 100};

void describe(Map& map) { map.position(pow(map.unit, order.value().formula())); }

}  // namespace

SPINFINITY_PLUGIN(map_plugin<describe>(
    Use::time_and_space,
    {"power-start", "1.0.0", "x^order, which weakens roots and logarithms at the start", {order}}))
