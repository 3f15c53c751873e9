// Kosloff and Tal-Ezer's map. Chebyshev nodes crowd the ends, but a wave needs them everywhere.
#include <spinfinity/map.hpp>

using namespace spinfinity::sdk;

namespace {

const Option strength{.name = "strength",
                      .type = Type::real,
                      .help = "The nearer to 1, the more even the nodes",
                      .fallback = "0.8",
                      .minimum = 0.01,
                      .maximum = 0.999};

void describe(Map& map) {
  const Expr a = strength.value().formula();
  map.position((1 + asin(a * (2 * map.unit - 1)) / asin(a)) / 2);
}

}  // namespace

SPINFINITY_PLUGIN(map_plugin<describe>(Use::time_and_space,
                                       {.name = "arcsine",
                                        .version = "1.0.0",
                                        .summary = "Spreads the nodes more evenly, for short waves",
                                        .options = {strength}}))
