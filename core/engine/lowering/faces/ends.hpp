// The count of the rows at the two ends of an axis, and of those that stand in for them.
#pragma once

#include "engine/lowering/faces/face.hpp"

namespace spinfinity {

/// The real boundary rows along one line of domains, but for jumps.
struct EndRows {
  std::array<std::vector<SummedRow>, 2> at{};
  /// At interior points, and over all of space.
  std::vector<SummedRow> free{};
  /// Those that regularity makes needless.
  std::vector<SummedRow> implied{};
};

/// Whether the row holds only the fields of one domain on one face.
bool is_local(const SummedRow& row);

/// Refuses rows that are too many, too few or at the wrong end, and sets aside those that are
/// needless. It takes out of each face's inflow the conditions for which regularity stands in, and
/// returns for how many of the modes that do not travel it does so at each end.
std::array<std::size_t, 2> count_end_rows(const System& system, const Axis& axis,
                                          const std::array<Face*, 2>& faces,
                                          std::size_t static_modes, EndRows& rows);

}  // namespace spinfinity
