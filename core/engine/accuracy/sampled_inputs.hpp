// The data, sources and coefficients that a solve takes only at its nodes.
#pragma once

#include <functional>

#include "engine/lowering/system.hpp"

namespace spinfinity {

struct SampledInput {
  Expr expr;
  std::size_t domain;
  /// Along each axis, the one unit at which it is taken, or no_expr.
  PerAxis<Expr> at;
  /// Its row; none for the data of `field`.
  const GridRow* row;
  /// The term that it is a part of; none for a source.
  const Term* term;
  std::size_t field, set;
  /// It stands inside a non-linear term, so its effect is taken to be its relative defect.
  bool is_inside = false;
};

/// Visits each that varies with position, for the first `columns` of the data.
void for_each_input(const System& system, std::size_t columns,
                    const std::function<void(const SampledInput&)>& visit);

}  // namespace spinfinity
