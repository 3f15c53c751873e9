#include <spinfinity/map.hpp>

namespace {

using namespace spinfinity::sdk;

const Option strength{.name = "strength",
                      .type = Type::real,
                      .help = "how strongly the nodes crowd the layer",
                      .fallback = "5",
                      .minimum = 0.01,
                      .maximum = 50};
const Option at{.name = "at",
                .type = Type::tree,
                .help = R"(where the layer is: "start", "end", or a fraction of the interval)",
                .fallback = R"("start")"};

Expr layer_fraction() {
  const Value value = at.value();
  if (value.is_text() && value.text() == "start") return 0;
  if (value.is_text() && value.text() == "end") return 1;
  const double fraction = value.number();
  if (!(fraction >= 0 && fraction <= 1))
    value.refuse(R"(expected "start", "end", or a fraction from 0 to 1)");
  return value.formula();
}

void describe(Map& map) {
  const Expr a = strength.value().formula();
  const Expr c = layer_fraction();
  // The slope is least where a unit = b. This b puts that point at the position c.
  const Expr b = log((1 - c + c * exp(a)) / (1 - c + c * exp(-a))) / 2;
  map.position((sinh(a * map.unit - b) + sinh(b)) / (sinh(a - b) + sinh(b)));
}

}  // namespace

SPINFINITY_PLUGIN(map_plugin<describe>(
    Use::time_and_space,
    {"sinh", "1.0.0", "Crowds the nodes at a layer, at an end or inside", {strength, at}}))
