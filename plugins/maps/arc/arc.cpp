#include <spinfinity/map.hpp>

namespace {

using namespace spinfinity::sdk;

const Option bend{.name = "bend",
                  .type = Type::tree,
                  .help = "the complex number c; the path leaves the start in the direction of 1/c",
                  .fallback = R"("2 + i")"};

void describe(Map& map) {
  const Expr c = bend.value().formula();
  if (!c.is_constant() || !(real(c).approximate() > 0))
    bend.value().refuse("expected a complex number with a positive real part");
  map.position(map.unit);
  map.contour(map.unit / (c + (1 - c) * map.unit));
}

}  // namespace

SPINFINITY_PLUGIN(map_plugin<describe>(
    Use::space,
    {"arc",
     "1.0.0",
     "For eigenvalues: the complex arc x/(c + (1 - c) x), which turns a branch cut away",
     {bend}}))
