// An evolution with its coefficients averaged over the slab. That separates in time and space, so
// it is quick to solve, and it is close enough to precondition the true one.
#pragma once

#include <optional>

#include "engine/discrete/slab_operator.hpp"

namespace spinfinity {

struct FrozenOperator {
  SlabOperator<double> op;
  /// What each true equation is multiplied by first; empty for ones.
  std::vector<double> row_scales;
  /// How far the coefficients stray from their averages, relative to their equations.
  double variation;
};

enum class Freezing : std::uint8_t {
  /// Coefficients that do not separate are left out, as a weak non-linear term may be.
  none,
  /// Only the coefficients that do not separate, so that a factor that vanishes at the end stays.
  mixed,
  /// All, once each equation is divided by the size of its time derivatives.
  all
};

/// Nothing if it would change nothing, or if another way of freezing does the same.
std::optional<FrozenOperator> freeze(const SlabOperator<double>& op, Freezing which);

}  // namespace spinfinity
