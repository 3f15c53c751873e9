// The numbers of a run that a study file can name.
#pragma once

#include "engine/solution/result.hpp"

namespace spinfinity {

/// A dotted path into the summary, or one of these; null if there is no such value.
///  - "error": the error against the [exact] table.
///  - "tail.FIELD": the size of its last coefficients in time, relative to its largest.
///  - "edge.FIELD.AXIS.KEY": as "regularity" has it, for `edge_spectrum`.
Value read_value(const Result& result, const std::string& path);

/// A field's coefficients along "space" at the end of time, or along "time" at the start of space.
/// Nothing, unless the run has that field on one cell of two coordinates.
std::optional<Spectrum> edge_spectrum(const Result& result, const std::string& field,
                                      const std::string& axis);

}  // namespace spinfinity
