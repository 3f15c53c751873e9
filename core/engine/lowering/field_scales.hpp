// The units in which the fields are solved, so that none is lost beside another, whatever units the
// equation is written in. They are powers of two, which round nothing.
#pragma once

#include "engine/lowering/coefficients.hpp"

namespace spinfinity {

struct FieldScales {
  /// A field of size 1 makes another of about size `gain`.
  struct Drive {
    std::size_t from, to;
    double gain;
  };

  /// For each field of the model, the exponent of its unit.
  std::vector<int> exponents{};
  /// That of the scalars, and of all the numbers in an Expansion.
  int common = 0;
  std::vector<Drive> drives{};
  /// The sizes that the units come from, as logarithms to base 2.
  std::vector<double> sizes{};

  /// For a field of the real system.
  [[nodiscard]] int of(std::size_t field) const { return exponents[field % exponents.size()]; }
};

/// A field's unit is the size that its data, its sources and the other fields will give it. Fields
/// of ordinary sizes all keep the unit 1.
FieldScales field_scales(const Graph& graph, const Coefficients& coefficients);

}  // namespace spinfinity
