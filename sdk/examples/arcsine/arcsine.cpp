#include <spinfinity/map.hpp>

using namespace spinfinity::sdk;

namespace {

const Option strength{.name = "strength",
                      .type = Type::real,
                      .help = "How strongly the nodes crowd the start",
                      .fallback = "5",
                      .minimum = 0.01,
                      .maximum = 50};

void describe(Map& map) {
  const Expr a = strength.value().formula();
  map.position(sinh(a * map.unit) / sinh(a));
}

}  // namespace

SPINFINITY_PLUGIN(map_plugin<describe>(Use::time_and_space,
                                       {.name = "sinh",
                                        .version = "1.0.0",
                                        .summary = "Resolves a layer at the start",
                                        .options = {strength}}))
