// The length that the maps of an infinite domain share.
#pragma once

#include <spinfinity/map.hpp>

namespace spinfinity::maps {

inline const sdk::Option scale_option{
    .name = "scale",
    .type = sdk::Type::real,
    .help = "the length over which the solution varies; by default max(1, |the finite end|)",
    .optional = true};

inline sdk::Expr scale(sdk::Map& map) {
  const sdk::Value given = scale_option.value();
  if (!given) return sdk::call("max", sdk::Expr(1), abs(map.finite_end()));
  if (!(given.number() > 0)) given.refuse("the scale must be positive");
  return given.formula();
}

}  // namespace spinfinity::maps
