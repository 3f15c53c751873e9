// The boundary rows that a model states along one axis, sorted by what they are for.
#pragma once

#include <map>

#include "engine/lowering/faces/ends.hpp"
#include "engine/lowering/shares.hpp"

namespace spinfinity {

struct StatedRows {
  EndRows ends{};
  /// By the domain that their break follows.
  std::map<std::size_t, std::vector<const Row*>> jumps{};
};

/// For the line of domains that begins with `first`. Where a row fixes a free constant, the row on
/// that field's flux follows from the others, and goes to the system's implied rows.
StatedRows sort_stated_rows(System& system, const Axis& axis, bool periodic, std::size_t first);

/// The same exchange at a periodic end, whose `rows` hold between the two `sites`. Returns the rows
/// that fix the constants.
std::vector<SummedRow> fix_constants_at_seam(System& system, const Axis& axis,
                                             std::span<const Site> sites, std::vector<Row>& rows);

}  // namespace spinfinity
